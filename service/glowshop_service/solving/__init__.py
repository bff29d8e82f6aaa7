"""The one solving path, which Solve calls and durable runs share."""
