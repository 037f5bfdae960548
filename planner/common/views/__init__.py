"""What the pages of every layer share.

actions       `once`, the decorator of every view that writes
stale         the check that nobody else changed what a form edits
listing       search, sorting and pages
record_pages  the pages that edit a simple record
addresses     dates and ids in an address
attachments   downloads
"""
