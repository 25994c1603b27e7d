/**
 * A hash says nothing about who may see a mesh. So a scene, whose making has checked the caller's rights, hands out
 * a pass for each mesh, which holds for that caller for an hour or two.
 */
import { createHmac } from 'node:crypto';

const HOUR_MS = 3_600_000;

/** What makes one caller's passes in one hour. `secret` is the same on every server of an installation. */
export function stampFor(secret: string, callerId: string | undefined, hoursAgo = 0): string {
  return signed(secret, `${callerId} ${Math.floor(Date.now() / HOUR_MS) - hoursAgo}`);
}

export function passFor(key: string, stamp: string): string {
  return `${key}.${signed(stamp, key)}`;
}

/** The key of the mesh that a pass is for, if the pass holds. */
export function keyOfPass(pass: string, secret: string, callerId: string | undefined): string | undefined {
  const [key = ''] = pass.split('.');
  return [0, 1].some((hoursAgo) => pass === passFor(key, stampFor(secret, callerId, hoursAgo)))
    ? key
    : undefined;
}

function signed(secret: string, text: string): string {
  return createHmac('sha256', secret).update(text).digest('base64url');
}
