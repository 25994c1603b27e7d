import type { InstanceGraph } from '../../graph/graph.ts';
import { nodeAt, numberAt } from '../../graph/records.ts';

const HOUR = 60;
/** Time zones differ by multiples of this many minutes. */
const ZONE_STEP = 15;
const SLACK = 2;
/** Creo counts its years from this one, and so writes 121 for 2021. */
const EPOCH = 1900;

/**
 * Whether a DATE_AND_TIME only repeats the time stamp in its file's header. AP203 asks for a date of creation
 * and of approval, and exporters fill in the present. They disagree on zones, so any zone will do.
 */
export function isExportTime(graph: InstanceGraph, node: number, stamp: string): boolean {
  const date = nodeAt(graph, node, 'DATE_AND_TIME.date_component');
  const time = nodeAt(graph, node, 'DATE_AND_TIME.time_component');
  const year = numberAt(graph, date, 'CALENDAR_DATE.year_component') ?? Number.NaN;
  const stated = Date.UTC(
    year < EPOCH ? EPOCH + year : year,
    (numberAt(graph, date, 'CALENDAR_DATE.month_component') ?? Number.NaN) - 1,
    numberAt(graph, date, 'CALENDAR_DATE.day_component'),
    numberAt(graph, time, 'LOCAL_TIME.hour_component'),
    numberAt(graph, time, 'LOCAL_TIME.minute_component') ?? 0,
  );
  const minutes = Math.abs(stated - Date.parse(`${stamp.slice(0, 16)}:00Z`)) / 60_000;
  return minutes <= 14 * HOUR && (minutes + SLACK) % ZONE_STEP <= 2 * SLACK;
}
