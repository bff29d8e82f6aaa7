"""Instances from the tables that planners keep: one table of operations, or an ERP workbook."""
