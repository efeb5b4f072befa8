/**
 * Writes takes as CSV and Parquet tables, with one row for each frame. Start with {@link
 * TableSchema}.
 *
 * <p>A new column goes there, and in docs/analytics.md. A new table format implements {@link
 * RowWriter}.
 */
package org.bonestream.export.table;
