"""A planner's week: revising a plan, promising an order, finding remedies and comparing plans."""
