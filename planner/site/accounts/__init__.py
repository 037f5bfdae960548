"""Users and their passwords. Each module holds its pages with their input forms.

`first_visit` creates the first admin, `users` lets an admin manage the others, and `sign_in`
lets them sign in and change their passwords.
"""
