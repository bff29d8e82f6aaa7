// Builds a small instance, streams the search's progress and prints the schedule.
import { readFileSync } from "node:fs";
import { create } from "@bufbuild/protobuf";
import { ConnectError, createClient } from "@connectrpc/connect";
import { createGrpcTransport } from "@connectrpc/connect-node";
import { bearerToken, InstanceSchema, SchedulerService } from "@glowshop/client";

const { GLOWSHOP_SERVER, GLOWSHOP_TOKEN, GLOWSHOP_TLS_CA } = process.env;

const transport = createGrpcTransport({
  baseUrl: `${GLOWSHOP_TLS_CA ? "https" : "http"}://${GLOWSHOP_SERVER || "localhost:50051"}`,
  nodeOptions: GLOWSHOP_TLS_CA ? { ca: readFileSync(GLOWSHOP_TLS_CA) } : {},
  interceptors: [bearerToken(GLOWSHOP_TOKEN)],
});
const client = createClient(SchedulerService, transport);

const instance = create(InstanceSchema, {
  name: "two-orders",
  machines: [{ id: "saw" }, { id: "mill" }],
  jobs: [
    {
      id: "WO-1",
      due: 80,
      operations: [
        { id: "10", modes: [{ machine: "saw", duration: 50 }, { machine: "mill", duration: 70 }] },
        { id: "20", modes: [{ machine: "mill", duration: 30 }] },
      ],
    },
    { id: "WO-2", due: 60, operations: [{ id: "10", modes: [{ machine: "mill", duration: 40 }] }] },
  ],
});

try {
  for await (const { event } of client.solve({ instance, options: { timeLimit: { seconds: 1n } } })) {
    if (event.case === "progress") {
      console.error(`iteration ${event.value.iteration}: cost ${event.value.objective.toFixed(2)}`);
    } else if (event.case === "schedule") {
      console.log(`cost ${event.value.objective.toFixed(2)}`);
      for (const { job, operation, machine, start, end } of event.value.operations) {
        console.log(job, operation, machine, start, end);
      }
    }
  }
} catch (error) {
  console.error(ConnectError.from(error).message);
  process.exitCode = 1;
}
