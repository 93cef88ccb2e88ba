import java.io.File;
import java.net.InetSocketAddress;
import java.security.KeyStore;
import javax.net.ssl.KeyManagerFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.connect.service.SparkConnectService;
import org.sparkproject.connect.grpc.*;
import org.sparkproject.connect.grpc.netty.NettyServerBuilder;

/**
 * Serves Spark's own Connect service on loopback, which Spark 3.5's launcher cannot do. It opens two ports: a plain
 * one, and one that asks for TLS and a token, as a cluster's gateway does.
 */
public class LoopbackConnect {
  public static void main(String[] args) throws Exception {
    String checkpoints = args[0], keyFile = args[1], secret = args[2];
    SparkSession.builder().getOrCreate().sparkContext().setCheckpointDir(checkpoints);

    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(KeyStore.getInstance(new File(keyFile), secret.toCharArray()), secret.toCharArray());
    ServerCredentials tls = TlsServerCredentials.newBuilder().keyManager(keys.getKeyManagers()).build();

    Server plain = builder(InsecureServerCredentials.create()).build().start();
    Server guarded = builder(tls).intercept(requireToken(secret)).build().start();
    System.out.println("READY " + plain.getPort() + " " + guarded.getPort());
    plain.awaitTermination();
  }

  static NettyServerBuilder builder(ServerCredentials credentials) {
    return NettyServerBuilder.forAddress(new InetSocketAddress("127.0.0.1", 0), credentials)
        .maxInboundMessageSize(128 << 20)
        .addService(new SparkConnectService(true));
  }

  static ServerInterceptor requireToken(String token) {
    return new ServerInterceptor() {
      @Override
      public <Q, A> ServerCall.Listener<Q> interceptCall(
          ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
        String given = headers.get(Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER));
        if (("Bearer " + token).equals(given)) return next.startCall(call, headers);
        // It repeats the header, as some gateways do, so that tests can see the client hide it.
        call.close(Status.UNAUTHENTICATED.withDescription("Refused: " + given), new Metadata());
        return new ServerCall.Listener<Q>() {};
      }
    };
  }
}
