import { type AnswerOf, urlOf } from './client.ts';
import { Problem, UNREACHABLE } from './request.ts';

/** Sends a file with XMLHttpRequest, because `fetch` does not report how much it has sent. */
export function upload(file: File, onProgress: (share: number) => void): Promise<AnswerOf<'POST /uploads'>> {
  return new Promise((resolve, reject) => {
    const sending = new XMLHttpRequest();
    sending.open('POST', urlOf('POST /uploads', { name: file.name }));
    sending.setRequestHeader('Content-Type', 'application/octet-stream');
    sending.responseType = 'json';
    sending.upload.onprogress = ({ loaded, total }) => onProgress(total ? loaded / total : 1);
    sending.onerror = () => reject(new Error(UNREACHABLE));
    sending.onload = () =>
      sending.status === 201
        ? resolve(sending.response)
        : reject(new Problem(sending.status, sending.response ?? {}));
    sending.send(file);
  });
}
