/** HTTP, WebSocket, VMC and the page: a Kafka client for those who cannot be one. */
package org.bonestream.gateway;
