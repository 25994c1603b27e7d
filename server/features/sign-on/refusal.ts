/** Why a sign-on did not succeed. The web app is told only this word, so that no link can put its own text on a page. */
export type RefusalReason =
  | 'expired'
  | 'denied'
  | 'provider-down'
  | 'bad-answer'
  | 'needs-name'
  | 'no-account'
  | 'disabled'
  | 'linked-elsewhere';

/** Its message is for the server's log. */
export class Refusal extends Error {
  readonly reason: RefusalReason;

  constructor(reason: RefusalReason, message: string = reason) {
    super(message);
    this.reason = reason;
  }
}
