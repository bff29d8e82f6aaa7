// The connection to the server: the generated client, the token and what to do when calls fail.
import { Code, ConnectError, createClient } from "@connectrpc/connect";
import { createConnectTransport } from "@connectrpc/connect-web";
import { bearerToken, SchedulerService } from "@glowshop/client";
import { signal } from "@preact/signals";

const TOKEN_KEY = "glowshop.token";

export const token = signal(sessionStorage.getItem(TOKEN_KEY) ?? localStorage.getItem(TOKEN_KEY) ?? "");

export const api = createClient(
  SchedulerService,
  createConnectTransport({
    // Relative, so that a reverse proxy may serve the dashboard under any path.
    baseUrl: new URL(".", location.href).href,
    useBinaryFormat: true,
    interceptors: [bearerToken(() => token.peek())],
  }),
);

export function signIn(value: string, { remember }: { remember: boolean }): void {
  forgetToken();
  (remember ? localStorage : sessionStorage).setItem(TOKEN_KEY, value);
  token.value = value;
}

export function signOut(): void {
  forgetToken();
  location.reload();
}

function forgetToken(): void {
  sessionStorage.removeItem(TOKEN_KEY);
  localStorage.removeItem(TOKEN_KEY);
}

export function hasCode(error: unknown, ...codes: Code[]): boolean {
  return codes.includes(ConnectError.from(error).code);
}

/** A failed call, in words for a planner. */
export function explain(error: unknown): string {
  if (error instanceof ConnectError && error.cause instanceof TypeError) {
    return "The server cannot be reached. Try again in a moment.";
  }
  if (hasCode(error, Code.Unauthenticated)) return "The server no longer accepts this token.";
  const { rawMessage } = ConnectError.from(error);
  const limit = /larger than configured max (\d+)/.exec(rawMessage)?.[1];
  return limit
    ? `This is larger than the ${Number(limit) / 2 ** 20} MiB that the server accepts.`
    : rawMessage;
}

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
