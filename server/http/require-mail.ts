import type { MailSettings } from '../work/mail/settings.ts';
import { Problem } from './problem.ts';

export function requireMail({ mail }: { mail: MailSettings | undefined }): void {
  if (!mail) throw new Problem('no-mail', 'This server sends no mail. Ask an admin for help.');
}
