"""The search where an instance leaves a choice of routings, of parts, or of who gets a made material.

Two kinds of round take turns. One is the usual search, with the choices fixed. In the other, a timetable that
holds the alternatives as well anneals the best plan, and so proposes the choices for the next.
"""
