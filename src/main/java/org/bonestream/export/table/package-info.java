/** Takes as flat tables, one row a frame. docs/analytics.md describes the columns. */
@org.jspecify.annotations.NullMarked
package org.bonestream.export.table;
