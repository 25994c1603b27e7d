import { useRef, useState } from 'react';
import type { Uploaded } from '../../server/api.ts';
import { upload } from '../api/upload.ts';
import type { Chosen } from './drop-zone.tsx';

export interface QueuedUpload extends Chosen {
  sent: number;
  /** The id of the way that the person has chosen for it. */
  choice?: string;
  uploaded?: Uploaded;
  error?: string;
}

interface UploadQueue {
  items: QueuedUpload[];
  add(files: Chosen[]): void;
  update(file: File, changes: Partial<QueuedUpload>): void;
  remove(file: File): void;
}

/** Sends one file at a time. A second file of the same path takes the first one's place. */
export function useUploadQueue(): UploadQueue {
  const [items, setItems] = useState<QueuedUpload[]>([]);
  const last = useRef(Promise.resolve());
  const update: UploadQueue['update'] = (file, changes) =>
    setItems((all) => all.map((item) => (item.file === file ? { ...item, ...changes } : item)));
  const send = (file: File): Promise<void> =>
    upload(file, (sent) => update(file, { sent })).then(
      (uploaded) => update(file, { uploaded }),
      (error: Error) => update(file, { error: error.message }),
    );
  return {
    items,
    update,
    add(files) {
      const paths = new Set(files.map(({ path }) => path));
      setItems((all) => [
        ...all.filter(({ path }) => !paths.has(path)),
        ...files.map((chosen): QueuedUpload => ({ ...chosen, sent: 0 })),
      ]);
      for (const { file } of files) last.current = last.current.then(() => send(file));
    },
    remove: (file) => setItems((all) => all.filter((item) => item.file !== file)),
  };
}
