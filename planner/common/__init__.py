"""What every layer shares. Import each part from its own module.

lock, refusal, disk                how a write is made safe, and how it says no
counts                             what a record may change once its stock has been counted
history, records, models           who changed what, and simple named records
names, lengths, quantities, dates  values as people type and read them
views, templatetags                what all pages have in common
"""
