"""A plan as Plotly figures, which static/js/charts.js draws.

day    `day_chart`: the beams in each form on one day
gantt  `gantt_chart`: the pours of the whole plan
loss   `loss_chart` and `compared_loss_chart`: the loss of each day
style  the colours, axes and bars that all charts share
"""
