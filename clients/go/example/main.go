// Builds a small instance, streams the search's progress and prints the schedule.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/metadata"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/durationpb"

	pb "glowshop/v1"
)

var instance = &pb.Instance{
	Name:     "two-orders",
	Machines: []*pb.Machine{{Id: "saw"}, {Id: "mill"}},
	Jobs: []*pb.Job{
		{Id: "WO-1", Due: proto.Int32(80), Operations: []*pb.Operation{
			{Id: "10", Modes: []*pb.Mode{{Machine: "saw", Duration: 50}, {Machine: "mill", Duration: 70}}},
			{Id: "20", Modes: []*pb.Mode{{Machine: "mill", Duration: 30}}},
		}},
		{Id: "WO-2", Due: proto.Int32(60), Operations: []*pb.Operation{
			{Id: "10", Modes: []*pb.Mode{{Machine: "mill", Duration: 40}}},
		}},
	},
}

func main() {
	if err := solve(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func solve() error {
	connection, err := connect()
	if err != nil {
		return err
	}
	defer connection.Close()

	ctx := context.Background()
	if token := os.Getenv("GLOWSHOP_TOKEN"); token != "" {
		ctx = metadata.AppendToOutgoingContext(ctx, "authorization", "Bearer "+token)
	}
	stream, err := pb.NewSchedulerServiceClient(connection).Solve(ctx, &pb.SolveRequest{
		Instance: instance,
		Options:  &pb.SolveOptions{TimeLimit: durationpb.New(time.Second)},
	})
	if err != nil {
		return err
	}
	for {
		response, err := stream.Recv()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if progress := response.GetProgress(); progress != nil {
			fmt.Fprintf(os.Stderr, "iteration %d: cost %.2f\n", progress.Iteration, progress.Objective)
		}
		if schedule := response.GetSchedule(); schedule != nil {
			fmt.Printf("cost %.2f\n", schedule.Objective)
			for _, placed := range schedule.Operations {
				fmt.Println(placed.Job, placed.Operation, placed.Machine, placed.Start, placed.End)
			}
		}
	}
}

func connect() (*grpc.ClientConn, error) {
	address := os.Getenv("GLOWSHOP_SERVER")
	if address == "" {
		address = "localhost:50051"
	}
	security := grpc.WithInsecure()
	if ca := os.Getenv("GLOWSHOP_TLS_CA"); ca != "" {
		tls, err := credentials.NewClientTLSFromFile(ca, "")
		if err != nil {
			return nil, err
		}
		security = grpc.WithTransportCredentials(tls)
	}
	// A large plant's schedule is past gRPC's default of 4 MB.
	return grpc.Dial(address, security, grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(math.MaxInt32)))
}
