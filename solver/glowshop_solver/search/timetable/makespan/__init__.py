"""Fast decoders for a makespan. They know only some of the rules, so the timetable has the last word."""
