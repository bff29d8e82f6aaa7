// Builds a small instance, streams the search's progress and prints the schedule.
// This project's tests neither compile nor run it; see README.md.
using System.Security.Cryptography.X509Certificates;
using Glowshop.V1;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Grpc.Net.Client;

var address = Environment.GetEnvironmentVariable("GLOWSHOP_SERVER") ?? "localhost:50051";
var token = Environment.GetEnvironmentVariable("GLOWSHOP_TOKEN");
var ca = Environment.GetEnvironmentVariable("GLOWSHOP_TLS_CA");

var handler = new SocketsHttpHandler();
var scheme = "http";
if (!string.IsNullOrEmpty(ca))
{
    scheme = "https";
    var policy = new X509ChainPolicy
    {
        TrustMode = X509ChainTrustMode.CustomRootTrust,
        RevocationMode = X509RevocationMode.NoCheck,
    };
    policy.CustomTrustStore.ImportFromPemFile(ca);
    handler.SslOptions.CertificateChainPolicy = policy;
}
// A large plant's schedule is past gRPC's default of 4 MB.
var settings = new GrpcChannelOptions { HttpHandler = handler, MaxReceiveMessageSize = null };
using var channel = GrpcChannel.ForAddress($"{scheme}://{address}", settings);
var client = new SchedulerService.SchedulerServiceClient(channel);

var headers = new Metadata();
if (!string.IsNullOrEmpty(token))
{
    headers.Add("authorization", $"Bearer {token}");
}

var request = new SolveRequest
{
    Instance = new Instance
    {
        Name = "two-orders",
        Machines = { new Machine { Id = "saw" }, new Machine { Id = "mill" } },
        Jobs =
        {
            new Job { Id = "WO-1", Due = 80, Operations = { Step("10", ("saw", 50), ("mill", 70)), Step("20", ("mill", 30)) } },
            new Job { Id = "WO-2", Due = 60, Operations = { Step("10", ("mill", 40)) } },
        },
    },
    Options = new SolveOptions { TimeLimit = new Duration { Seconds = 1 } },
};

using var call = client.Solve(request, headers);
await foreach (var response in call.ResponseStream.ReadAllAsync())
{
    if (response.Progress is { } progress)
    {
        Console.Error.WriteLine($"iteration {progress.Iteration}: cost {progress.Objective:F2}");
    }
    else if (response.Schedule is { } schedule)
    {
        Console.WriteLine($"cost {schedule.Objective:F2}");
        foreach (var placed in schedule.Operations)
        {
            Console.WriteLine($"{placed.Job} {placed.Operation} {placed.Machine} {placed.Start} {placed.End}");
        }
    }
}

static Operation Step(string id, params (string Machine, int Duration)[] modes) => new()
{
    Id = id,
    Modes = { modes.Select(mode => new Mode { Machine = mode.Machine, Duration = mode.Duration }) },
};
