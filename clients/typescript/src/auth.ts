import type { Interceptor } from "@connectrpc/connect";

/** Sends a bearer token with every call. An empty token sends nothing; a function is asked at each call. */
export function bearerToken(token: string | undefined | (() => string | undefined)): Interceptor {
  return (next) => (request) => {
    const value = typeof token === "function" ? token() : token;
    if (value) request.header.set("Authorization", `Bearer ${value}`);
    return next(request);
  };
}
