/** A thread with a connection of its own to the SQLite file that is its `workerData`. It answers in order. */
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { messageOf, systemCode } from '../../model/failure.ts';
import { SqliteConnection, type StatementResult } from './sqlite-connection.ts';

/** A statement, or a request for more of the last statement's rows. */
export type SqliteQuestion = { text: string; parameters: readonly unknown[] } | 'more' | 'close';

export type SqliteAnswer = (StatementResult & { hasMore: boolean }) | { code: string; message: string };

/** Receiving rows holds up the event loop, so they are sent this many at a time. */
const ROWS_PER_ANSWER = 2000;

const port = parentPort as MessagePort;
let connection: SqliteConnection | undefined;
let [result, sent]: [StatementResult, number] = [{ rows: [] }, 0];

function answer(question: Exclude<SqliteQuestion, 'close'>): SqliteAnswer {
  try {
    connection ??= new SqliteConnection(workerData);
    if (question !== 'more') [result, sent] = [connection.run(question.text, question.parameters), 0];
    const some = { ...result, rows: result.rows.slice(sent, sent + ROWS_PER_ANSWER) };
    sent += ROWS_PER_ANSWER;
    if (sent >= result.rows.length) result = { rows: [] };
    return { ...some, hasMore: result.rows.length > 0 };
  } catch (error) {
    return { code: String(systemCode(error)), message: messageOf(error) };
  }
}

port.on('message', (question: SqliteQuestion) => {
  if (question !== 'close') return port.postMessage(answer(question));
  connection?.close();
  port.close();
});
