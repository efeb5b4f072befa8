/**
 * An HTTP, WebSocket and VMC front end to the Kafka topics, for programs that are not Kafka
 * clients. It also serves the web page. Start with {@link Gateway}.
 *
 * <p>{@code http} answers requests and reads uploads, {@code topics} reads and writes Kafka, and
 * {@code vmc} sends poses to avatar programs. The page's files are resources under {@code
 * gateway/page}, beginning with {@code main.js}.
 */
package org.bonestream.gateway;
