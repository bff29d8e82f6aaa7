package glowshop.example;

import com.google.protobuf.Duration;
import glowshop.v1.Instance;
import glowshop.v1.Job;
import glowshop.v1.Machine;
import glowshop.v1.Mode;
import glowshop.v1.Operation;
import glowshop.v1.Progress;
import glowshop.v1.ScheduledOperation;
import glowshop.v1.SchedulerServiceGrpc;
import glowshop.v1.SolveOptions;
import glowshop.v1.SolveRequest;
import glowshop.v1.SolveResponse;
import io.grpc.ChannelCredentials;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.TlsChannelCredentials;
import io.grpc.stub.MetadataUtils;
import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.Locale;

/** Builds a small instance, streams the search's progress and prints the schedule. */
public final class Solve {
  public static void main(String[] args) throws IOException {
    SolveRequest request = SolveRequest.newBuilder()
        .setInstance(instance())
        .setOptions(SolveOptions.newBuilder().setTimeLimit(Duration.newBuilder().setSeconds(1)))
        .build();
    ManagedChannel channel = connect();
    try {
      SchedulerServiceGrpc.newBlockingStub(channel).solve(request).forEachRemaining(Solve::print);
    } finally {
      channel.shutdownNow();
    }
  }

  private static Instance instance() {
    return Instance.newBuilder()
        .setName("two-orders")
        .addMachines(Machine.newBuilder().setId("saw"))
        .addMachines(Machine.newBuilder().setId("mill"))
        .addJobs(Job.newBuilder().setId("WO-1").setDue(80)
            .addOperations(operation("10", mode("saw", 50), mode("mill", 70)))
            .addOperations(operation("20", mode("mill", 30))))
        .addJobs(Job.newBuilder().setId("WO-2").setDue(60)
            .addOperations(operation("10", mode("mill", 40))))
        .build();
  }

  private static Operation operation(String id, Mode... modes) {
    return Operation.newBuilder().setId(id).addAllModes(List.of(modes)).build();
  }

  private static Mode mode(String machine, int duration) {
    return Mode.newBuilder().setMachine(machine).setDuration(duration).build();
  }

  private static ManagedChannel connect() throws IOException {
    String address = System.getenv().getOrDefault("GLOWSHOP_SERVER", "localhost:50051");
    String token = System.getenv().getOrDefault("GLOWSHOP_TOKEN", "");
    String ca = System.getenv().getOrDefault("GLOWSHOP_TLS_CA", "");

    ChannelCredentials credentials = ca.isEmpty()
        ? InsecureChannelCredentials.create()
        : TlsChannelCredentials.newBuilder().trustManager(new File(ca)).build();
    Metadata headers = new Metadata();
    if (!token.isEmpty()) {
      headers.put(Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER), "Bearer " + token);
    }
    return Grpc.newChannelBuilder(address, credentials)
        .intercept(MetadataUtils.newAttachHeadersInterceptor(headers))
        // A large plant's schedule is past gRPC's default of 4 MB.
        .maxInboundMessageSize(Integer.MAX_VALUE)
        .build();
  }

  private static void print(SolveResponse response) {
    if (response.hasProgress()) {
      Progress progress = response.getProgress();
      System.err.printf(Locale.ROOT, "iteration %d: cost %.2f%n", progress.getIteration(), progress.getObjective());
    } else if (response.hasSchedule()) {
      System.out.printf(Locale.ROOT, "cost %.2f%n", response.getSchedule().getObjective());
      for (ScheduledOperation placed : response.getSchedule().getOperationsList()) {
        System.out.printf(Locale.ROOT, "%s %s %s %d %d%n",
            placed.getJob(), placed.getOperation(), placed.getMachine(), placed.getStart(), placed.getEnd());
      }
    }
  }
}
