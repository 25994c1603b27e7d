import { Failure } from '../../../model/failure.ts';

/** The server through which mail is sent. */
export interface SmtpSettings {
  /** `smtp://USER@HOST:PORT`, or with `smtps` or `smtp+insecure`. The user and the port may be left out. */
  url: string;
  /** The address that mail comes from. */
  from: string;
  password?: string | undefined;
}

export interface MailSettings extends SmtpSettings {
  /** The public address, which is the only origin that links in mail have. */
  origin: string;
}

/** It is narrower than the standard, so that an address can be neither a list nor the start of another header. */
export const MAIL_ADDRESS = /^[\w#$&'*+/=^`{|}~-]+(\.[\w#$&'*+/=^`{|}~-]+)*@[A-Za-z\d-]+(\.[A-Za-z\d-]+)*$/;

/** The URL has no place for a password, which would show in process lists. */
export function isSmtpUrl(text: string): boolean {
  return (
    /^smtp(s|\+insecure)?:\/\/([^\s:/@]+@)?[\w.:[\]-]+\/?$/i.test(text) && URL.parse(text)?.password === ''
  );
}

export function mailSettings(
  smtp: SmtpSettings | undefined,
  origin: string | undefined,
): MailSettings | undefined {
  if (!smtp) return undefined;
  if (!origin)
    throw new Failure(
      'bad-setting',
      'Mail has links to this server, so it needs its public address. Set the public URL.',
    );
  if (Boolean(new URL(smtp.url).username) !== Boolean(smtp.password))
    throw new Failure(
      'bad-setting',
      'The mail server needs both a user and a password, or neither. Write the user in its URL, and set ANCHORAGE_SMTP_PASSWORD or smtp.password.',
    );
  return { ...smtp, origin };
}
