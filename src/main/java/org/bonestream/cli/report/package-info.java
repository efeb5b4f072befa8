/**
 * A conversion's progress, its {@code report.json}, and how a second run resumes it. Start with
 * {@link ConversionMonitor}.
 */
package org.bonestream.cli.report;
