/** Distinguishes a fix that can be made from one that was declined, and builds the advice for a declined fix. */
import type { DeclinedFix, Edit, Fix, Message } from '../rules/rule.js';

export function isDeclined<Other extends object | undefined>(fix: DeclinedFix | Other): fix is DeclinedFix {
  return fix !== undefined && 'reason' in fix;
}

/** Returns the edits of a fix, or undefined if there is no fix or it was declined. */
export function editsOf(fix: Fix | undefined): readonly Edit[] | undefined {
  return isDeclined(fix) ? undefined : fix;
}

/** Returns the advice for a finding. If its fix was declined, the rule's usual advice may be wrong, so it is replaced. */
export function adviceOf({ message, fix }: { message: Message; fix?: (() => Fix) | undefined }): string {
  const result = fix?.();
  return isDeclined(result) ? `no automatic fix, because ${result.reason}; ${result.suggestion}` : message.advice;
}
