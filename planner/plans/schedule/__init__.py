"""The one plan that the factory works to. `release` is the way in.

release          reviews a draft and makes it the schedule
pour_changes     compares a draft's pours with the schedule's
scheduled_pours  finds the pours that the floor was told to cast
blocked_pours    finds the pours that can no longer be cast, and says why
"""
