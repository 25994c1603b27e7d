import type { ColumnDefinitionBuilder as Column } from 'kysely';

export const required = (column: Column): Column => column.notNull();
export const key = (column: Column): Column => column.primaryKey();
export const partOf =
  (table: string) =>
  (column: Column): Column =>
    column.notNull().references(`${table}.id`).onDelete('cascade');
