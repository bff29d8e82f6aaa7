import os

# Tests fork only to start a program. gRPC's fork handlers can abort the child before it does.
os.environ["GRPC_ENABLE_FORK_SUPPORT"] = "0"
