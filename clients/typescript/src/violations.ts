import { fromBinary } from "@bufbuild/protobuf";
import { ConnectError } from "@connectrpc/connect";
import { ValidateInstanceResponseSchema, type Violation } from "./gen/glowshop/v1/scheduler_service_pb.js";

/** The fields at fault in a refused call, from its google.rpc.BadRequest details. */
export function violationsOf(error: unknown): Violation[] {
  return ConnectError.from(error).details.flatMap((detail) =>
    "type" in detail && detail.type === "google.rpc.BadRequest"
      ? // The two messages have the same wire format, which saves shipping Google's protos.
        fromBinary(ValidateInstanceResponseSchema, detail.value).violations
      : [],
  );
}
