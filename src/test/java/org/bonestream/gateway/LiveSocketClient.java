package org.bonestream.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.URI;
import java.net.http.WebSocket;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.bonestream.testing.Waiting;

/** A client of {@code /live} that reads from the network only when it is asked for a message. */
final class LiveSocketClient implements WebSocket.Listener, AutoCloseable {
  final WebSocket socket;

  private final BlockingQueue<String> messages = new LinkedBlockingQueue<>();
  private final StringBuilder partialMessage = new StringBuilder();

  LiveSocketClient(Gateway gateway, String query) throws Exception {
    URI address = URI.create(gateway.url().replace("http", "ws") + "/live" + query);
    socket = GatewayClient.HTTP.newWebSocketBuilder().buildAsync(address, this).get();
  }

  void send(String text) throws Exception {
    socket.sendText(text, true).get();
  }

  JsonNode next() throws InterruptedException {
    socket.request(1);
    String message = messages.poll(Waiting.TIMEOUT.toSeconds(), TimeUnit.SECONDS);
    assertThat(message).as("a message on the WebSocket").isNotNull();
    return GatewayClient.json(message);
  }

  @Override
  public void onOpen(WebSocket opened) {}

  @Override
  public CompletionStage<?> onText(WebSocket from, CharSequence part, boolean last) {
    partialMessage.append(part);
    if (last) {
      messages.add(partialMessage.toString());
      partialMessage.setLength(0);
    } else {
      from.request(1);
    }
    return null;
  }

  @Override
  public void close() {
    socket.abort();
  }
}
