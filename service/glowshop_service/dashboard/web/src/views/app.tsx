import { useEffect, useErrorBoundary } from "preact/hooks";
import { signOut, token } from "../data/api";
import { canWrite, connection, pollRuns, runs } from "../data/runs";
import { HOME_LINK, route, WALL_LINK } from "../route";
import { EmptyState } from "./common";
import { NewPlan } from "./new-plan";
import { RunList } from "./run-list";
import { RunView } from "./run-view";
import { SignIn } from "./sign-in";

export function App() {
  useEffect(() => void pollRuns(), []);
  if (connection.value === "locked") return <SignIn />;
  const { isWall, runId } = route.value;
  return (
    <div class={isWall ? "shell wall" : "shell"}>
      {!isWall && <Sidebar />}
      <main>
        {connection.value === "reconnecting" && (
          <p class="notice warning" role="status">
            <i class="spinner" /> The server cannot be reached. Reconnecting; what you see may be out of date.
          </p>
        )}
        <Page key={`${isWall} ${runId}`} />
      </main>
    </div>
  );
}

function Page() {
  const { isWall, runId } = route.value;
  const [error] = useErrorBoundary(console.error);
  if (error) return <EmptyState title="This page cannot be shown">{String(error)}</EmptyState>;
  if (runId) return <RunView runId={runId} />;
  if (!runs.value) return <EmptyState busy title="Connecting" />;
  if (!isWall && canWrite.value) return <NewPlan />;
  // A run that failed or has not begun must not take the floor's plan off the wall.
  const latest = runs.value.find((run) => run.progress && !run.error);
  if (latest) return <RunView key={latest.runId} runId={latest.runId} />;
  return <EmptyState title="No plan yet">The newest plan appears here as soon as there is one.</EmptyState>;
}

function Sidebar() {
  return (
    <aside class="sidebar">
      <a class="brand" href={HOME_LINK}>
        <img src="icon.svg" alt="" /> Glowshop
      </a>
      {canWrite.value && (
        <a class="button" href={HOME_LINK}>
          New plan
        </a>
      )}
      <RunList />
      <footer>
        <a href={WALL_LINK}>Wall screen</a>
        {connection.value === "connected" && !canWrite.value && <span>Read-only</span>}
        {token.value && (
          <button type="button" class="link" onClick={signOut}>
            Sign out
          </button>
        )}
      </footer>
    </aside>
  );
}
