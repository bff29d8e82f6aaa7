export { bearerToken } from "./auth.js";
export * from "./gen/glowshop/v1/files_pb.js";
export * from "./gen/glowshop/v1/instance_pb.js";
export * from "./gen/glowshop/v1/run_pb.js";
export * from "./gen/glowshop/v1/schedule_pb.js";
export * from "./gen/glowshop/v1/scheduler_service_pb.js";
export * from "./gen/glowshop/v1/search_pb.js";
export { violationsOf } from "./violations.js";
