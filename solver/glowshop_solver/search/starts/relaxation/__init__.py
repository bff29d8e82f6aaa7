"""Starting schedules by Lagrangian relaxation: machine time is priced until little is overbooked."""
