"""Plotly figures. static/js/charts.js draws them."""
