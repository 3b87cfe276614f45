import { Component, type ReactNode } from 'react';
import { type Failure, toFailure } from '../../shared/errors';
import { FailureNote } from './Banner';

interface State {
  failure: Failure | null;
}

/** Keeps a bug in one part of the window from blanking the rest. */
export class ErrorBoundary extends Component<{ children: ReactNode }, State> {
  override state: State = { failure: null };

  static getDerivedStateFromError(error: unknown): State {
    return { failure: toFailure(error) };
  }

  override render(): ReactNode {
    const { failure } = this.state;
    if (!failure) return this.props.children;
    return <FailureNote failure={failure} onRetry={() => this.setState({ failure: null })} />;
  }
}
