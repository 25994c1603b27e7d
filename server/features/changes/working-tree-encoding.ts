import type { Content } from '../../../model/content/content.ts';
import { Failure } from '../../../model/failure.ts';
import type { AttributeValue } from '../../../model/sources/git-attributes.ts';

/** Git stores a file that has a `working-tree-encoding` as UTF-8, and cannot check it out if it is not. */
export async function requireStoredEncoding(
  path: string,
  attributes: Map<string, AttributeValue>,
  content: Content,
): Promise<void> {
  const label = attributes.get('working-tree-encoding');
  if (typeof label !== 'string' || /^(utf-?8)?$/i.test(label) || (await isUtf8Text(content))) return;
  throw new Failure(
    'working-tree-encoding',
    `${path} has working-tree-encoding=${label} in .gitattributes, so it must be stored as UTF-8. Upload it as UTF-8, or commit it with git.`,
  );
}

async function isUtf8Text(content: Content): Promise<boolean> {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  const decodes = (chunk?: Buffer): boolean => {
    try {
      // A null character shows UTF-16 or UTF-32, whose Latin letters are valid UTF-8 too.
      return !decoder.decode(chunk, { stream: chunk !== undefined }).includes('\0');
    } catch {
      return false;
    }
  };
  for await (const chunk of content.chunks()) if (!decodes(chunk)) return false;
  return decodes();
}
