// The address's fragment names the view, so links and reloads need nothing from the server.
import { signal } from "@preact/signals";
import { signIn } from "./data/api";

export type Route = { view: "home" | "wall" } | { view: "run"; runId: string };

export const HOME_LINK = "#/";
export const WALL_LINK = "#/wall";
export const runLink = (runId: string) => `#/?run=${encodeURIComponent(runId)}`;

function readAddress(): Route {
  const [path = "", query] = location.hash.split("?");
  // Tokens may hold a plus sign, but never a space.
  const parameters = new URLSearchParams(query?.replaceAll("+", "%2B"));
  const token = parameters.get("token");
  const runId = parameters.get("run");
  if (token) {
    // A kiosk's start address may carry its token, which must not stay on the screen.
    signIn(token, { remember: false });
    history.replaceState(null, "", runId ? runLink(runId) : path);
  }
  return runId ? { view: "run", runId } : { view: path === WALL_LINK ? "wall" : "home" };
}

export const route = signal(readAddress());

addEventListener("hashchange", () => {
  route.value = readAddress();
});
