/**
 * What commands share for talking to the user: printable text, error messages, exit statuses and
 * the log file. Start with {@link Terminal}.
 */
package org.bonestream.cli.console;
