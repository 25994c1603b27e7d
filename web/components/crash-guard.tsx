import { Component, type ReactNode, Suspense } from 'react';
import { Notice } from './notice.tsx';

/** Catches errors of code that is loaded on demand, whose files are gone once the server has been upgraded. */
export class CrashGuard extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error): { error: Error } {
    return { error };
  }

  override render(): ReactNode {
    const { error } = this.state;
    if (!error)
      return <Suspense fallback={<p className="loading">Loading…</p>}>{this.props.children}</Suspense>;
    return (
      <Notice tone="bad" title="This cannot be shown">
        <p>{error.message}</p>
        <button type="button" onClick={() => location.reload()}>
          Load the page again
        </button>
      </Notice>
    );
  }
}
