"""The one plan that the factory works to. `release` is the way in.

release          reviews a draft and makes it the schedule
order_shifts     compares a draft's dates with the schedule's
pour_changes     compares a draft's pours with the schedule's
scheduled_pours  finds the pours that the floor was told to cast, and what is left of a draft
blocked_pours    asks the verifier whether some pours can be cast in the factory as it is now
"""
