"""Starting schedules: dispatching rules, known plans and the Lagrangian relaxation."""
