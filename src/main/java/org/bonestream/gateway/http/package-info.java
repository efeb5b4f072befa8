/**
 * The gateway's HTTP routes and WebSocket, with access control and rate limits. Start with {@link
 * Routes}.
 *
 * <p>A new endpoint goes in {@link Routes#addTo}, and in docs/gateway.md.
 */
package org.bonestream.gateway.http;
