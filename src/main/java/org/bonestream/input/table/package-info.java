/**
 * Parses CSV and other delimited text: wide tables with a row for each frame, long tables with a
 * row for each point, and tables with a whole list in one cell.
 *
 * <p>Start with {@link TableFile}.
 *
 * <p>A new way to name the columns of coordinates goes into {@link ColumnRoles}, and a new form of
 * header into {@link TableSniffer}. This package and {@code json} use each other and are one layer.
 */
package org.bonestream.input.table;
