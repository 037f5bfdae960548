"""The one plan that the factory works to. `release` is the way in.

release         reviews a draft and makes it the schedule
order_progress  counts each order's beams: planned, cast, ready or delivered
blocked_pours   finds the pours that can no longer be cast, and says why
"""
