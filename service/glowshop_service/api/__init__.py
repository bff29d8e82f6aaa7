"""The RPCs: one set of handlers, access rules and errors behind a gRPC front and an HTTP front."""
