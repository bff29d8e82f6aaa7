// The address's fragment names the view, so links and reloads need nothing from the server.
import { signal } from "@preact/signals";
import { signIn } from "./data/api";

export interface Route {
  isWall: boolean;
  runId?: string;
}

export const HOME_LINK = "#/";
export const WALL_LINK = "#/wall";
export const runLink = (runId: string, path = HOME_LINK) => `${path}?run=${encodeURIComponent(runId)}`;

function readAddress(): Route {
  const [path = "", query] = location.hash.split("?");
  // Tokens may hold a plus sign, but never a space.
  const parameters = new URLSearchParams(query?.replaceAll("+", "%2B"));
  const token = parameters.get("token");
  const runId = parameters.get("run") || undefined;
  if (token) {
    // A kiosk's start address may carry its token, which must not stay on the screen.
    signIn(token, { remember: false });
    history.replaceState(null, "", runId ? runLink(runId, path) : path);
  }
  return { isWall: path === WALL_LINK, runId };
}

export const route = signal(readAddress());

addEventListener("hashchange", () => {
  route.value = readAddress();
});
