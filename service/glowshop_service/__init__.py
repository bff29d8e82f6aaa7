"""The Glowshop server: gRPC and HTTP fronts, durable runs, the dashboard and the command line."""
