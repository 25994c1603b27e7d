import { type ChangeEvent, useState } from 'react';

export interface Chosen {
  path: string;
  file: File;
}

/** Files that operating systems and git leave in folders are not uploaded. */
const CLUTTER = /(^|\/)(\.git|\.DS_Store|Thumbs\.db|__MACOSX)(\/|$)/;

async function filesIn(entry: FileSystemEntry): Promise<Chosen[]> {
  const path = entry.fullPath.replace(/^\//, '');
  if (CLUTTER.test(path)) return [];
  if (entry.isFile)
    return [
      {
        path,
        file: await new Promise((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject)),
      },
    ];
  const [reader, found] = [(entry as FileSystemDirectoryEntry).createReader(), [] as Chosen[]];
  // A reader gives at most a hundred entries at a time.
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (entries.length === 0) return found;
    for (const each of entries) found.push(...(await filesIn(each)));
  }
}

async function dropped({ items }: DataTransfer): Promise<Chosen[]> {
  const lists = [...items].map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    return entry ? filesIn(entry) : file ? [{ path: file.name, file }] : [];
  });
  return (await Promise.all(lists)).flat();
}

export function DropZone({ onFiles }: { onFiles: (files: Chosen[]) => void }) {
  const [isOver, setOver] = useState(false);
  const [error, setError] = useState<Error>();
  const pick = ({ target }: ChangeEvent<HTMLInputElement>): void => {
    onFiles(
      [...(target.files ?? [])]
        .map((file) => ({ path: file.webkitRelativePath || file.name, file }))
        .filter(({ path }) => !CLUTTER.test(path)),
    );
    target.value = '';
  };
  return (
    <section
      aria-label="Drop zone"
      className={`drop-zone empty ${isOver ? 'over' : ''}`}
      onDragOver={(event) => {
        event.preventDefault();
        setOver(true);
      }}
      onDragLeave={() => setOver(false)}
      onDrop={(event) => {
        event.preventDefault();
        setOver(false);
        setError(undefined);
        dropped(event.dataTransfer).then(onFiles, setError);
      }}
    >
      <h2>Drop files, a folder or a ZIP here</h2>
      <p className="quiet">STEP, IFC and STEP-NC exports are checked as they arrive.</p>
      <div className="row">
        <label className="button">
          Choose files
          <input type="file" className="unseen" multiple onChange={pick} />
        </label>
        <label className="button">
          Choose a folder
          <input type="file" className="unseen" {...{ webkitdirectory: '' }} onChange={pick} />
        </label>
      </div>
      {error && (
        <p role="alert" className="failed">
          The browser could not read that: {error.message} Try the buttons.
        </p>
      )}
    </section>
  );
}
