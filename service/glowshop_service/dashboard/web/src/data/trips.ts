// How long a lot travels from one machine to another.
import type { Instance } from "@glowshop/client";

export interface Trip {
  from: string;
  to: string;
  duration: number;
}

export type Trips = (fromMachine: string, toMachine: string) => Trip;

export function tripsIn({ machines, transports }: Instance): Trips {
  const locations = new Map(machines.map(({ id, location }) => [id, location || id]));
  const durations = new Map(
    transports.map(({ fromLocation, toLocation, duration }) => [
      JSON.stringify([fromLocation, toLocation]),
      duration,
    ]),
  );
  return (fromMachine, toMachine) => {
    const [from = "", to = ""] = [locations.get(fromMachine), locations.get(toMachine)];
    return { from, to, duration: durations.get(JSON.stringify([from, to])) ?? 0 };
  };
}
