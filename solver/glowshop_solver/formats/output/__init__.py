"""Schedules for people: spreadsheets, the Gantt chart and the HTML report."""
