package glowshop.v1;

import static io.grpc.MethodDescriptor.generateFullMethodName;

/**
 * <pre>
 * Schedules flexible job shops. Bad or impossible input is INVALID_ARGUMENT, with google.rpc.BadRequest details.
 * </pre>
 */
@javax.annotation.Generated(
    value = "by gRPC proto compiler",
    comments = "Source: glowshop/v1/scheduler_service.proto")
@io.grpc.stub.annotations.GrpcGenerated
public final class SchedulerServiceGrpc {

  private SchedulerServiceGrpc() {}

  public static final String SERVICE_NAME = "glowshop.v1.SchedulerService";

  // Static method descriptors that strictly reflect the proto.
  private static volatile io.grpc.MethodDescriptor<glowshop.v1.SolveRequest,
      glowshop.v1.SolveResponse> getSolveMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "Solve",
      requestType = glowshop.v1.SolveRequest.class,
      responseType = glowshop.v1.SolveResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.SERVER_STREAMING)
  public static io.grpc.MethodDescriptor<glowshop.v1.SolveRequest,
      glowshop.v1.SolveResponse> getSolveMethod() {
    io.grpc.MethodDescriptor<glowshop.v1.SolveRequest, glowshop.v1.SolveResponse> getSolveMethod;
    if ((getSolveMethod = SchedulerServiceGrpc.getSolveMethod) == null) {
      synchronized (SchedulerServiceGrpc.class) {
        if ((getSolveMethod = SchedulerServiceGrpc.getSolveMethod) == null) {
          SchedulerServiceGrpc.getSolveMethod = getSolveMethod =
              io.grpc.MethodDescriptor.<glowshop.v1.SolveRequest, glowshop.v1.SolveResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.SERVER_STREAMING)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "Solve"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.SolveRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.SolveResponse.getDefaultInstance()))
              .setSchemaDescriptor(new SchedulerServiceMethodDescriptorSupplier("Solve"))
              .build();
        }
      }
    }
    return getSolveMethod;
  }

  private static volatile io.grpc.MethodDescriptor<glowshop.v1.ValidateInstanceRequest,
      glowshop.v1.ValidateInstanceResponse> getValidateInstanceMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "ValidateInstance",
      requestType = glowshop.v1.ValidateInstanceRequest.class,
      responseType = glowshop.v1.ValidateInstanceResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<glowshop.v1.ValidateInstanceRequest,
      glowshop.v1.ValidateInstanceResponse> getValidateInstanceMethod() {
    io.grpc.MethodDescriptor<glowshop.v1.ValidateInstanceRequest, glowshop.v1.ValidateInstanceResponse> getValidateInstanceMethod;
    if ((getValidateInstanceMethod = SchedulerServiceGrpc.getValidateInstanceMethod) == null) {
      synchronized (SchedulerServiceGrpc.class) {
        if ((getValidateInstanceMethod = SchedulerServiceGrpc.getValidateInstanceMethod) == null) {
          SchedulerServiceGrpc.getValidateInstanceMethod = getValidateInstanceMethod =
              io.grpc.MethodDescriptor.<glowshop.v1.ValidateInstanceRequest, glowshop.v1.ValidateInstanceResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "ValidateInstance"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.ValidateInstanceRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.ValidateInstanceResponse.getDefaultInstance()))
              .setSchemaDescriptor(new SchedulerServiceMethodDescriptorSupplier("ValidateInstance"))
              .build();
        }
      }
    }
    return getValidateInstanceMethod;
  }

  private static volatile io.grpc.MethodDescriptor<glowshop.v1.CheckScheduleRequest,
      glowshop.v1.CheckScheduleResponse> getCheckScheduleMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "CheckSchedule",
      requestType = glowshop.v1.CheckScheduleRequest.class,
      responseType = glowshop.v1.CheckScheduleResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<glowshop.v1.CheckScheduleRequest,
      glowshop.v1.CheckScheduleResponse> getCheckScheduleMethod() {
    io.grpc.MethodDescriptor<glowshop.v1.CheckScheduleRequest, glowshop.v1.CheckScheduleResponse> getCheckScheduleMethod;
    if ((getCheckScheduleMethod = SchedulerServiceGrpc.getCheckScheduleMethod) == null) {
      synchronized (SchedulerServiceGrpc.class) {
        if ((getCheckScheduleMethod = SchedulerServiceGrpc.getCheckScheduleMethod) == null) {
          SchedulerServiceGrpc.getCheckScheduleMethod = getCheckScheduleMethod =
              io.grpc.MethodDescriptor.<glowshop.v1.CheckScheduleRequest, glowshop.v1.CheckScheduleResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "CheckSchedule"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.CheckScheduleRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.CheckScheduleResponse.getDefaultInstance()))
              .setSchemaDescriptor(new SchedulerServiceMethodDescriptorSupplier("CheckSchedule"))
              .build();
        }
      }
    }
    return getCheckScheduleMethod;
  }

  private static volatile io.grpc.MethodDescriptor<glowshop.v1.CreateRunRequest,
      glowshop.v1.CreateRunResponse> getCreateRunMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "CreateRun",
      requestType = glowshop.v1.CreateRunRequest.class,
      responseType = glowshop.v1.CreateRunResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<glowshop.v1.CreateRunRequest,
      glowshop.v1.CreateRunResponse> getCreateRunMethod() {
    io.grpc.MethodDescriptor<glowshop.v1.CreateRunRequest, glowshop.v1.CreateRunResponse> getCreateRunMethod;
    if ((getCreateRunMethod = SchedulerServiceGrpc.getCreateRunMethod) == null) {
      synchronized (SchedulerServiceGrpc.class) {
        if ((getCreateRunMethod = SchedulerServiceGrpc.getCreateRunMethod) == null) {
          SchedulerServiceGrpc.getCreateRunMethod = getCreateRunMethod =
              io.grpc.MethodDescriptor.<glowshop.v1.CreateRunRequest, glowshop.v1.CreateRunResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "CreateRun"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.CreateRunRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.CreateRunResponse.getDefaultInstance()))
              .setSchemaDescriptor(new SchedulerServiceMethodDescriptorSupplier("CreateRun"))
              .build();
        }
      }
    }
    return getCreateRunMethod;
  }

  private static volatile io.grpc.MethodDescriptor<glowshop.v1.GetRunRequest,
      glowshop.v1.GetRunResponse> getGetRunMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "GetRun",
      requestType = glowshop.v1.GetRunRequest.class,
      responseType = glowshop.v1.GetRunResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<glowshop.v1.GetRunRequest,
      glowshop.v1.GetRunResponse> getGetRunMethod() {
    io.grpc.MethodDescriptor<glowshop.v1.GetRunRequest, glowshop.v1.GetRunResponse> getGetRunMethod;
    if ((getGetRunMethod = SchedulerServiceGrpc.getGetRunMethod) == null) {
      synchronized (SchedulerServiceGrpc.class) {
        if ((getGetRunMethod = SchedulerServiceGrpc.getGetRunMethod) == null) {
          SchedulerServiceGrpc.getGetRunMethod = getGetRunMethod =
              io.grpc.MethodDescriptor.<glowshop.v1.GetRunRequest, glowshop.v1.GetRunResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "GetRun"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.GetRunRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.GetRunResponse.getDefaultInstance()))
              .setSchemaDescriptor(new SchedulerServiceMethodDescriptorSupplier("GetRun"))
              .build();
        }
      }
    }
    return getGetRunMethod;
  }

  private static volatile io.grpc.MethodDescriptor<glowshop.v1.WatchRunRequest,
      glowshop.v1.WatchRunResponse> getWatchRunMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "WatchRun",
      requestType = glowshop.v1.WatchRunRequest.class,
      responseType = glowshop.v1.WatchRunResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.SERVER_STREAMING)
  public static io.grpc.MethodDescriptor<glowshop.v1.WatchRunRequest,
      glowshop.v1.WatchRunResponse> getWatchRunMethod() {
    io.grpc.MethodDescriptor<glowshop.v1.WatchRunRequest, glowshop.v1.WatchRunResponse> getWatchRunMethod;
    if ((getWatchRunMethod = SchedulerServiceGrpc.getWatchRunMethod) == null) {
      synchronized (SchedulerServiceGrpc.class) {
        if ((getWatchRunMethod = SchedulerServiceGrpc.getWatchRunMethod) == null) {
          SchedulerServiceGrpc.getWatchRunMethod = getWatchRunMethod =
              io.grpc.MethodDescriptor.<glowshop.v1.WatchRunRequest, glowshop.v1.WatchRunResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.SERVER_STREAMING)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "WatchRun"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.WatchRunRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.WatchRunResponse.getDefaultInstance()))
              .setSchemaDescriptor(new SchedulerServiceMethodDescriptorSupplier("WatchRun"))
              .build();
        }
      }
    }
    return getWatchRunMethod;
  }

  private static volatile io.grpc.MethodDescriptor<glowshop.v1.StopRunRequest,
      glowshop.v1.StopRunResponse> getStopRunMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "StopRun",
      requestType = glowshop.v1.StopRunRequest.class,
      responseType = glowshop.v1.StopRunResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<glowshop.v1.StopRunRequest,
      glowshop.v1.StopRunResponse> getStopRunMethod() {
    io.grpc.MethodDescriptor<glowshop.v1.StopRunRequest, glowshop.v1.StopRunResponse> getStopRunMethod;
    if ((getStopRunMethod = SchedulerServiceGrpc.getStopRunMethod) == null) {
      synchronized (SchedulerServiceGrpc.class) {
        if ((getStopRunMethod = SchedulerServiceGrpc.getStopRunMethod) == null) {
          SchedulerServiceGrpc.getStopRunMethod = getStopRunMethod =
              io.grpc.MethodDescriptor.<glowshop.v1.StopRunRequest, glowshop.v1.StopRunResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "StopRun"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.StopRunRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.StopRunResponse.getDefaultInstance()))
              .setSchemaDescriptor(new SchedulerServiceMethodDescriptorSupplier("StopRun"))
              .build();
        }
      }
    }
    return getStopRunMethod;
  }

  private static volatile io.grpc.MethodDescriptor<glowshop.v1.ListRunsRequest,
      glowshop.v1.ListRunsResponse> getListRunsMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "ListRuns",
      requestType = glowshop.v1.ListRunsRequest.class,
      responseType = glowshop.v1.ListRunsResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<glowshop.v1.ListRunsRequest,
      glowshop.v1.ListRunsResponse> getListRunsMethod() {
    io.grpc.MethodDescriptor<glowshop.v1.ListRunsRequest, glowshop.v1.ListRunsResponse> getListRunsMethod;
    if ((getListRunsMethod = SchedulerServiceGrpc.getListRunsMethod) == null) {
      synchronized (SchedulerServiceGrpc.class) {
        if ((getListRunsMethod = SchedulerServiceGrpc.getListRunsMethod) == null) {
          SchedulerServiceGrpc.getListRunsMethod = getListRunsMethod =
              io.grpc.MethodDescriptor.<glowshop.v1.ListRunsRequest, glowshop.v1.ListRunsResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "ListRuns"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.ListRunsRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.ListRunsResponse.getDefaultInstance()))
              .setSchemaDescriptor(new SchedulerServiceMethodDescriptorSupplier("ListRuns"))
              .build();
        }
      }
    }
    return getListRunsMethod;
  }

  private static volatile io.grpc.MethodDescriptor<glowshop.v1.DeleteRunRequest,
      glowshop.v1.DeleteRunResponse> getDeleteRunMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "DeleteRun",
      requestType = glowshop.v1.DeleteRunRequest.class,
      responseType = glowshop.v1.DeleteRunResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<glowshop.v1.DeleteRunRequest,
      glowshop.v1.DeleteRunResponse> getDeleteRunMethod() {
    io.grpc.MethodDescriptor<glowshop.v1.DeleteRunRequest, glowshop.v1.DeleteRunResponse> getDeleteRunMethod;
    if ((getDeleteRunMethod = SchedulerServiceGrpc.getDeleteRunMethod) == null) {
      synchronized (SchedulerServiceGrpc.class) {
        if ((getDeleteRunMethod = SchedulerServiceGrpc.getDeleteRunMethod) == null) {
          SchedulerServiceGrpc.getDeleteRunMethod = getDeleteRunMethod =
              io.grpc.MethodDescriptor.<glowshop.v1.DeleteRunRequest, glowshop.v1.DeleteRunResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "DeleteRun"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.DeleteRunRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.DeleteRunResponse.getDefaultInstance()))
              .setSchemaDescriptor(new SchedulerServiceMethodDescriptorSupplier("DeleteRun"))
              .build();
        }
      }
    }
    return getDeleteRunMethod;
  }

  private static volatile io.grpc.MethodDescriptor<glowshop.v1.ImportInstanceRequest,
      glowshop.v1.ImportInstanceResponse> getImportInstanceMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "ImportInstance",
      requestType = glowshop.v1.ImportInstanceRequest.class,
      responseType = glowshop.v1.ImportInstanceResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<glowshop.v1.ImportInstanceRequest,
      glowshop.v1.ImportInstanceResponse> getImportInstanceMethod() {
    io.grpc.MethodDescriptor<glowshop.v1.ImportInstanceRequest, glowshop.v1.ImportInstanceResponse> getImportInstanceMethod;
    if ((getImportInstanceMethod = SchedulerServiceGrpc.getImportInstanceMethod) == null) {
      synchronized (SchedulerServiceGrpc.class) {
        if ((getImportInstanceMethod = SchedulerServiceGrpc.getImportInstanceMethod) == null) {
          SchedulerServiceGrpc.getImportInstanceMethod = getImportInstanceMethod =
              io.grpc.MethodDescriptor.<glowshop.v1.ImportInstanceRequest, glowshop.v1.ImportInstanceResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "ImportInstance"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.ImportInstanceRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.ImportInstanceResponse.getDefaultInstance()))
              .setSchemaDescriptor(new SchedulerServiceMethodDescriptorSupplier("ImportInstance"))
              .build();
        }
      }
    }
    return getImportInstanceMethod;
  }

  private static volatile io.grpc.MethodDescriptor<glowshop.v1.ExportScheduleRequest,
      glowshop.v1.ExportScheduleResponse> getExportScheduleMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "ExportSchedule",
      requestType = glowshop.v1.ExportScheduleRequest.class,
      responseType = glowshop.v1.ExportScheduleResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<glowshop.v1.ExportScheduleRequest,
      glowshop.v1.ExportScheduleResponse> getExportScheduleMethod() {
    io.grpc.MethodDescriptor<glowshop.v1.ExportScheduleRequest, glowshop.v1.ExportScheduleResponse> getExportScheduleMethod;
    if ((getExportScheduleMethod = SchedulerServiceGrpc.getExportScheduleMethod) == null) {
      synchronized (SchedulerServiceGrpc.class) {
        if ((getExportScheduleMethod = SchedulerServiceGrpc.getExportScheduleMethod) == null) {
          SchedulerServiceGrpc.getExportScheduleMethod = getExportScheduleMethod =
              io.grpc.MethodDescriptor.<glowshop.v1.ExportScheduleRequest, glowshop.v1.ExportScheduleResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "ExportSchedule"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.ExportScheduleRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.ExportScheduleResponse.getDefaultInstance()))
              .setSchemaDescriptor(new SchedulerServiceMethodDescriptorSupplier("ExportSchedule"))
              .build();
        }
      }
    }
    return getExportScheduleMethod;
  }

  private static volatile io.grpc.MethodDescriptor<glowshop.v1.ListExamplesRequest,
      glowshop.v1.ListExamplesResponse> getListExamplesMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "ListExamples",
      requestType = glowshop.v1.ListExamplesRequest.class,
      responseType = glowshop.v1.ListExamplesResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<glowshop.v1.ListExamplesRequest,
      glowshop.v1.ListExamplesResponse> getListExamplesMethod() {
    io.grpc.MethodDescriptor<glowshop.v1.ListExamplesRequest, glowshop.v1.ListExamplesResponse> getListExamplesMethod;
    if ((getListExamplesMethod = SchedulerServiceGrpc.getListExamplesMethod) == null) {
      synchronized (SchedulerServiceGrpc.class) {
        if ((getListExamplesMethod = SchedulerServiceGrpc.getListExamplesMethod) == null) {
          SchedulerServiceGrpc.getListExamplesMethod = getListExamplesMethod =
              io.grpc.MethodDescriptor.<glowshop.v1.ListExamplesRequest, glowshop.v1.ListExamplesResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "ListExamples"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.ListExamplesRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.ListExamplesResponse.getDefaultInstance()))
              .setSchemaDescriptor(new SchedulerServiceMethodDescriptorSupplier("ListExamples"))
              .build();
        }
      }
    }
    return getListExamplesMethod;
  }

  private static volatile io.grpc.MethodDescriptor<glowshop.v1.ListClosedIntervalsRequest,
      glowshop.v1.ListClosedIntervalsResponse> getListClosedIntervalsMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "ListClosedIntervals",
      requestType = glowshop.v1.ListClosedIntervalsRequest.class,
      responseType = glowshop.v1.ListClosedIntervalsResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<glowshop.v1.ListClosedIntervalsRequest,
      glowshop.v1.ListClosedIntervalsResponse> getListClosedIntervalsMethod() {
    io.grpc.MethodDescriptor<glowshop.v1.ListClosedIntervalsRequest, glowshop.v1.ListClosedIntervalsResponse> getListClosedIntervalsMethod;
    if ((getListClosedIntervalsMethod = SchedulerServiceGrpc.getListClosedIntervalsMethod) == null) {
      synchronized (SchedulerServiceGrpc.class) {
        if ((getListClosedIntervalsMethod = SchedulerServiceGrpc.getListClosedIntervalsMethod) == null) {
          SchedulerServiceGrpc.getListClosedIntervalsMethod = getListClosedIntervalsMethod =
              io.grpc.MethodDescriptor.<glowshop.v1.ListClosedIntervalsRequest, glowshop.v1.ListClosedIntervalsResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "ListClosedIntervals"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.ListClosedIntervalsRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.ListClosedIntervalsResponse.getDefaultInstance()))
              .setSchemaDescriptor(new SchedulerServiceMethodDescriptorSupplier("ListClosedIntervals"))
              .build();
        }
      }
    }
    return getListClosedIntervalsMethod;
  }

  private static volatile io.grpc.MethodDescriptor<glowshop.v1.GetServerInfoRequest,
      glowshop.v1.GetServerInfoResponse> getGetServerInfoMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "GetServerInfo",
      requestType = glowshop.v1.GetServerInfoRequest.class,
      responseType = glowshop.v1.GetServerInfoResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<glowshop.v1.GetServerInfoRequest,
      glowshop.v1.GetServerInfoResponse> getGetServerInfoMethod() {
    io.grpc.MethodDescriptor<glowshop.v1.GetServerInfoRequest, glowshop.v1.GetServerInfoResponse> getGetServerInfoMethod;
    if ((getGetServerInfoMethod = SchedulerServiceGrpc.getGetServerInfoMethod) == null) {
      synchronized (SchedulerServiceGrpc.class) {
        if ((getGetServerInfoMethod = SchedulerServiceGrpc.getGetServerInfoMethod) == null) {
          SchedulerServiceGrpc.getGetServerInfoMethod = getGetServerInfoMethod =
              io.grpc.MethodDescriptor.<glowshop.v1.GetServerInfoRequest, glowshop.v1.GetServerInfoResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "GetServerInfo"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.GetServerInfoRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  glowshop.v1.GetServerInfoResponse.getDefaultInstance()))
              .setSchemaDescriptor(new SchedulerServiceMethodDescriptorSupplier("GetServerInfo"))
              .build();
        }
      }
    }
    return getGetServerInfoMethod;
  }

  /**
   * Creates a new async stub that supports all call types for the service
   */
  public static SchedulerServiceStub newStub(io.grpc.Channel channel) {
    io.grpc.stub.AbstractStub.StubFactory<SchedulerServiceStub> factory =
      new io.grpc.stub.AbstractStub.StubFactory<SchedulerServiceStub>() {
        @java.lang.Override
        public SchedulerServiceStub newStub(io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
          return new SchedulerServiceStub(channel, callOptions);
        }
      };
    return SchedulerServiceStub.newStub(factory, channel);
  }

  /**
   * Creates a new blocking-style stub that supports unary and streaming output calls on the service
   */
  public static SchedulerServiceBlockingStub newBlockingStub(
      io.grpc.Channel channel) {
    io.grpc.stub.AbstractStub.StubFactory<SchedulerServiceBlockingStub> factory =
      new io.grpc.stub.AbstractStub.StubFactory<SchedulerServiceBlockingStub>() {
        @java.lang.Override
        public SchedulerServiceBlockingStub newStub(io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
          return new SchedulerServiceBlockingStub(channel, callOptions);
        }
      };
    return SchedulerServiceBlockingStub.newStub(factory, channel);
  }

  /**
   * Creates a new ListenableFuture-style stub that supports unary calls on the service
   */
  public static SchedulerServiceFutureStub newFutureStub(
      io.grpc.Channel channel) {
    io.grpc.stub.AbstractStub.StubFactory<SchedulerServiceFutureStub> factory =
      new io.grpc.stub.AbstractStub.StubFactory<SchedulerServiceFutureStub>() {
        @java.lang.Override
        public SchedulerServiceFutureStub newStub(io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
          return new SchedulerServiceFutureStub(channel, callOptions);
        }
      };
    return SchedulerServiceFutureStub.newStub(factory, channel);
  }

  /**
   * <pre>
   * Schedules flexible job shops. Bad or impossible input is INVALID_ARGUMENT, with google.rpc.BadRequest details.
   * </pre>
   */
  public static abstract class SchedulerServiceImplBase implements io.grpc.BindableService {

    /**
     * <pre>
     * Streams progress, then exactly one schedule. The search lives as long as the call.
     * </pre>
     */
    public void solve(glowshop.v1.SolveRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.SolveResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getSolveMethod(), responseObserver);
    }

    /**
     * <pre>
     * Lists what is wrong with an instance, without solving it.
     * </pre>
     */
    public void validateInstance(glowshop.v1.ValidateInstanceRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.ValidateInstanceResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getValidateInstanceMethod(), responseObserver);
    }

    /**
     * <pre>
     * Checks any schedule against an instance and scores it.
     * </pre>
     */
    public void checkSchedule(glowshop.v1.CheckScheduleRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.CheckScheduleResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getCheckScheduleMethod(), responseObserver);
    }

    /**
     * <pre>
     * Stores a run and queues it.
     * </pre>
     */
    public void createRun(glowshop.v1.CreateRunRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.CreateRunResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getCreateRunMethod(), responseObserver);
    }

    /**
     * <pre>
     * Returns a run with its best schedule so far.
     * </pre>
     */
    public void getRun(glowshop.v1.GetRunRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.GetRunResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getGetRunMethod(), responseObserver);
    }

    /**
     * <pre>
     * Streams a run's current state, then its changes, until it ends. To resume, call it again.
     * </pre>
     */
    public void watchRun(glowshop.v1.WatchRunRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.WatchRunResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getWatchRunMethod(), responseObserver);
    }

    /**
     * <pre>
     * Ends a run early and keeps its best schedule. A run that has none yet first gets one.
     * </pre>
     */
    public void stopRun(glowshop.v1.StopRunRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.StopRunResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getStopRunMethod(), responseObserver);
    }

    /**
     * <pre>
     * Lists runs, newest first.
     * </pre>
     */
    public void listRuns(glowshop.v1.ListRunsRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.ListRunsResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getListRunsMethod(), responseObserver);
    }

    /**
     * <pre>
     * Removes a run that has ended; any other is FAILED_PRECONDITION.
     * </pre>
     */
    public void deleteRun(glowshop.v1.DeleteRunRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.DeleteRunResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getDeleteRunMethod(), responseObserver);
    }

    /**
     * <pre>
     * Reads a planner's file, or one of the examples, as an instance.
     * </pre>
     */
    public void importInstance(glowshop.v1.ImportInstanceRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.ImportInstanceResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getImportInstanceMethod(), responseObserver);
    }

    /**
     * <pre>
     * Writes a schedule as a table, a report or a chart.
     * </pre>
     */
    public void exportSchedule(glowshop.v1.ExportScheduleRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.ExportScheduleResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getExportScheduleMethod(), responseObserver);
    }

    /**
     * <pre>
     * Names the examples that ImportInstance can read.
     * </pre>
     */
    public void listExamples(glowshop.v1.ListExamplesRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.ListExamplesResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getListExamplesMethod(), responseObserver);
    }

    /**
     * <pre>
     * Lists when each machine does no work, by its downtimes and its calendar, for drawing a Gantt chart.
     * </pre>
     */
    public void listClosedIntervals(glowshop.v1.ListClosedIntervalsRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.ListClosedIntervalsResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getListClosedIntervalsMethod(), responseObserver);
    }

    /**
     * <pre>
     * Describes the server, and what the caller may do on it.
     * </pre>
     */
    public void getServerInfo(glowshop.v1.GetServerInfoRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.GetServerInfoResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getGetServerInfoMethod(), responseObserver);
    }

    @java.lang.Override public final io.grpc.ServerServiceDefinition bindService() {
      return io.grpc.ServerServiceDefinition.builder(getServiceDescriptor())
          .addMethod(
            getSolveMethod(),
            io.grpc.stub.ServerCalls.asyncServerStreamingCall(
              new MethodHandlers<
                glowshop.v1.SolveRequest,
                glowshop.v1.SolveResponse>(
                  this, METHODID_SOLVE)))
          .addMethod(
            getValidateInstanceMethod(),
            io.grpc.stub.ServerCalls.asyncUnaryCall(
              new MethodHandlers<
                glowshop.v1.ValidateInstanceRequest,
                glowshop.v1.ValidateInstanceResponse>(
                  this, METHODID_VALIDATE_INSTANCE)))
          .addMethod(
            getCheckScheduleMethod(),
            io.grpc.stub.ServerCalls.asyncUnaryCall(
              new MethodHandlers<
                glowshop.v1.CheckScheduleRequest,
                glowshop.v1.CheckScheduleResponse>(
                  this, METHODID_CHECK_SCHEDULE)))
          .addMethod(
            getCreateRunMethod(),
            io.grpc.stub.ServerCalls.asyncUnaryCall(
              new MethodHandlers<
                glowshop.v1.CreateRunRequest,
                glowshop.v1.CreateRunResponse>(
                  this, METHODID_CREATE_RUN)))
          .addMethod(
            getGetRunMethod(),
            io.grpc.stub.ServerCalls.asyncUnaryCall(
              new MethodHandlers<
                glowshop.v1.GetRunRequest,
                glowshop.v1.GetRunResponse>(
                  this, METHODID_GET_RUN)))
          .addMethod(
            getWatchRunMethod(),
            io.grpc.stub.ServerCalls.asyncServerStreamingCall(
              new MethodHandlers<
                glowshop.v1.WatchRunRequest,
                glowshop.v1.WatchRunResponse>(
                  this, METHODID_WATCH_RUN)))
          .addMethod(
            getStopRunMethod(),
            io.grpc.stub.ServerCalls.asyncUnaryCall(
              new MethodHandlers<
                glowshop.v1.StopRunRequest,
                glowshop.v1.StopRunResponse>(
                  this, METHODID_STOP_RUN)))
          .addMethod(
            getListRunsMethod(),
            io.grpc.stub.ServerCalls.asyncUnaryCall(
              new MethodHandlers<
                glowshop.v1.ListRunsRequest,
                glowshop.v1.ListRunsResponse>(
                  this, METHODID_LIST_RUNS)))
          .addMethod(
            getDeleteRunMethod(),
            io.grpc.stub.ServerCalls.asyncUnaryCall(
              new MethodHandlers<
                glowshop.v1.DeleteRunRequest,
                glowshop.v1.DeleteRunResponse>(
                  this, METHODID_DELETE_RUN)))
          .addMethod(
            getImportInstanceMethod(),
            io.grpc.stub.ServerCalls.asyncUnaryCall(
              new MethodHandlers<
                glowshop.v1.ImportInstanceRequest,
                glowshop.v1.ImportInstanceResponse>(
                  this, METHODID_IMPORT_INSTANCE)))
          .addMethod(
            getExportScheduleMethod(),
            io.grpc.stub.ServerCalls.asyncUnaryCall(
              new MethodHandlers<
                glowshop.v1.ExportScheduleRequest,
                glowshop.v1.ExportScheduleResponse>(
                  this, METHODID_EXPORT_SCHEDULE)))
          .addMethod(
            getListExamplesMethod(),
            io.grpc.stub.ServerCalls.asyncUnaryCall(
              new MethodHandlers<
                glowshop.v1.ListExamplesRequest,
                glowshop.v1.ListExamplesResponse>(
                  this, METHODID_LIST_EXAMPLES)))
          .addMethod(
            getListClosedIntervalsMethod(),
            io.grpc.stub.ServerCalls.asyncUnaryCall(
              new MethodHandlers<
                glowshop.v1.ListClosedIntervalsRequest,
                glowshop.v1.ListClosedIntervalsResponse>(
                  this, METHODID_LIST_CLOSED_INTERVALS)))
          .addMethod(
            getGetServerInfoMethod(),
            io.grpc.stub.ServerCalls.asyncUnaryCall(
              new MethodHandlers<
                glowshop.v1.GetServerInfoRequest,
                glowshop.v1.GetServerInfoResponse>(
                  this, METHODID_GET_SERVER_INFO)))
          .build();
    }
  }

  /**
   * <pre>
   * Schedules flexible job shops. Bad or impossible input is INVALID_ARGUMENT, with google.rpc.BadRequest details.
   * </pre>
   */
  public static final class SchedulerServiceStub extends io.grpc.stub.AbstractAsyncStub<SchedulerServiceStub> {
    private SchedulerServiceStub(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      super(channel, callOptions);
    }

    @java.lang.Override
    protected SchedulerServiceStub build(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      return new SchedulerServiceStub(channel, callOptions);
    }

    /**
     * <pre>
     * Streams progress, then exactly one schedule. The search lives as long as the call.
     * </pre>
     */
    public void solve(glowshop.v1.SolveRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.SolveResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncServerStreamingCall(
          getChannel().newCall(getSolveMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Lists what is wrong with an instance, without solving it.
     * </pre>
     */
    public void validateInstance(glowshop.v1.ValidateInstanceRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.ValidateInstanceResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getValidateInstanceMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Checks any schedule against an instance and scores it.
     * </pre>
     */
    public void checkSchedule(glowshop.v1.CheckScheduleRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.CheckScheduleResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getCheckScheduleMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Stores a run and queues it.
     * </pre>
     */
    public void createRun(glowshop.v1.CreateRunRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.CreateRunResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getCreateRunMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Returns a run with its best schedule so far.
     * </pre>
     */
    public void getRun(glowshop.v1.GetRunRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.GetRunResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getGetRunMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Streams a run's current state, then its changes, until it ends. To resume, call it again.
     * </pre>
     */
    public void watchRun(glowshop.v1.WatchRunRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.WatchRunResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncServerStreamingCall(
          getChannel().newCall(getWatchRunMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Ends a run early and keeps its best schedule. A run that has none yet first gets one.
     * </pre>
     */
    public void stopRun(glowshop.v1.StopRunRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.StopRunResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getStopRunMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Lists runs, newest first.
     * </pre>
     */
    public void listRuns(glowshop.v1.ListRunsRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.ListRunsResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getListRunsMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Removes a run that has ended; any other is FAILED_PRECONDITION.
     * </pre>
     */
    public void deleteRun(glowshop.v1.DeleteRunRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.DeleteRunResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getDeleteRunMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Reads a planner's file, or one of the examples, as an instance.
     * </pre>
     */
    public void importInstance(glowshop.v1.ImportInstanceRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.ImportInstanceResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getImportInstanceMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Writes a schedule as a table, a report or a chart.
     * </pre>
     */
    public void exportSchedule(glowshop.v1.ExportScheduleRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.ExportScheduleResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getExportScheduleMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Names the examples that ImportInstance can read.
     * </pre>
     */
    public void listExamples(glowshop.v1.ListExamplesRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.ListExamplesResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getListExamplesMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Lists when each machine does no work, by its downtimes and its calendar, for drawing a Gantt chart.
     * </pre>
     */
    public void listClosedIntervals(glowshop.v1.ListClosedIntervalsRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.ListClosedIntervalsResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getListClosedIntervalsMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Describes the server, and what the caller may do on it.
     * </pre>
     */
    public void getServerInfo(glowshop.v1.GetServerInfoRequest request,
        io.grpc.stub.StreamObserver<glowshop.v1.GetServerInfoResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getGetServerInfoMethod(), getCallOptions()), request, responseObserver);
    }
  }

  /**
   * <pre>
   * Schedules flexible job shops. Bad or impossible input is INVALID_ARGUMENT, with google.rpc.BadRequest details.
   * </pre>
   */
  public static final class SchedulerServiceBlockingStub extends io.grpc.stub.AbstractBlockingStub<SchedulerServiceBlockingStub> {
    private SchedulerServiceBlockingStub(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      super(channel, callOptions);
    }

    @java.lang.Override
    protected SchedulerServiceBlockingStub build(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      return new SchedulerServiceBlockingStub(channel, callOptions);
    }

    /**
     * <pre>
     * Streams progress, then exactly one schedule. The search lives as long as the call.
     * </pre>
     */
    public java.util.Iterator<glowshop.v1.SolveResponse> solve(
        glowshop.v1.SolveRequest request) {
      return io.grpc.stub.ClientCalls.blockingServerStreamingCall(
          getChannel(), getSolveMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Lists what is wrong with an instance, without solving it.
     * </pre>
     */
    public glowshop.v1.ValidateInstanceResponse validateInstance(glowshop.v1.ValidateInstanceRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getValidateInstanceMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Checks any schedule against an instance and scores it.
     * </pre>
     */
    public glowshop.v1.CheckScheduleResponse checkSchedule(glowshop.v1.CheckScheduleRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getCheckScheduleMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Stores a run and queues it.
     * </pre>
     */
    public glowshop.v1.CreateRunResponse createRun(glowshop.v1.CreateRunRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getCreateRunMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Returns a run with its best schedule so far.
     * </pre>
     */
    public glowshop.v1.GetRunResponse getRun(glowshop.v1.GetRunRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getGetRunMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Streams a run's current state, then its changes, until it ends. To resume, call it again.
     * </pre>
     */
    public java.util.Iterator<glowshop.v1.WatchRunResponse> watchRun(
        glowshop.v1.WatchRunRequest request) {
      return io.grpc.stub.ClientCalls.blockingServerStreamingCall(
          getChannel(), getWatchRunMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Ends a run early and keeps its best schedule. A run that has none yet first gets one.
     * </pre>
     */
    public glowshop.v1.StopRunResponse stopRun(glowshop.v1.StopRunRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getStopRunMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Lists runs, newest first.
     * </pre>
     */
    public glowshop.v1.ListRunsResponse listRuns(glowshop.v1.ListRunsRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getListRunsMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Removes a run that has ended; any other is FAILED_PRECONDITION.
     * </pre>
     */
    public glowshop.v1.DeleteRunResponse deleteRun(glowshop.v1.DeleteRunRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getDeleteRunMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Reads a planner's file, or one of the examples, as an instance.
     * </pre>
     */
    public glowshop.v1.ImportInstanceResponse importInstance(glowshop.v1.ImportInstanceRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getImportInstanceMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Writes a schedule as a table, a report or a chart.
     * </pre>
     */
    public glowshop.v1.ExportScheduleResponse exportSchedule(glowshop.v1.ExportScheduleRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getExportScheduleMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Names the examples that ImportInstance can read.
     * </pre>
     */
    public glowshop.v1.ListExamplesResponse listExamples(glowshop.v1.ListExamplesRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getListExamplesMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Lists when each machine does no work, by its downtimes and its calendar, for drawing a Gantt chart.
     * </pre>
     */
    public glowshop.v1.ListClosedIntervalsResponse listClosedIntervals(glowshop.v1.ListClosedIntervalsRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getListClosedIntervalsMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Describes the server, and what the caller may do on it.
     * </pre>
     */
    public glowshop.v1.GetServerInfoResponse getServerInfo(glowshop.v1.GetServerInfoRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getGetServerInfoMethod(), getCallOptions(), request);
    }
  }

  /**
   * <pre>
   * Schedules flexible job shops. Bad or impossible input is INVALID_ARGUMENT, with google.rpc.BadRequest details.
   * </pre>
   */
  public static final class SchedulerServiceFutureStub extends io.grpc.stub.AbstractFutureStub<SchedulerServiceFutureStub> {
    private SchedulerServiceFutureStub(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      super(channel, callOptions);
    }

    @java.lang.Override
    protected SchedulerServiceFutureStub build(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      return new SchedulerServiceFutureStub(channel, callOptions);
    }

    /**
     * <pre>
     * Lists what is wrong with an instance, without solving it.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<glowshop.v1.ValidateInstanceResponse> validateInstance(
        glowshop.v1.ValidateInstanceRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getValidateInstanceMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Checks any schedule against an instance and scores it.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<glowshop.v1.CheckScheduleResponse> checkSchedule(
        glowshop.v1.CheckScheduleRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getCheckScheduleMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Stores a run and queues it.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<glowshop.v1.CreateRunResponse> createRun(
        glowshop.v1.CreateRunRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getCreateRunMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Returns a run with its best schedule so far.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<glowshop.v1.GetRunResponse> getRun(
        glowshop.v1.GetRunRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getGetRunMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Ends a run early and keeps its best schedule. A run that has none yet first gets one.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<glowshop.v1.StopRunResponse> stopRun(
        glowshop.v1.StopRunRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getStopRunMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Lists runs, newest first.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<glowshop.v1.ListRunsResponse> listRuns(
        glowshop.v1.ListRunsRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getListRunsMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Removes a run that has ended; any other is FAILED_PRECONDITION.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<glowshop.v1.DeleteRunResponse> deleteRun(
        glowshop.v1.DeleteRunRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getDeleteRunMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Reads a planner's file, or one of the examples, as an instance.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<glowshop.v1.ImportInstanceResponse> importInstance(
        glowshop.v1.ImportInstanceRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getImportInstanceMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Writes a schedule as a table, a report or a chart.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<glowshop.v1.ExportScheduleResponse> exportSchedule(
        glowshop.v1.ExportScheduleRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getExportScheduleMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Names the examples that ImportInstance can read.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<glowshop.v1.ListExamplesResponse> listExamples(
        glowshop.v1.ListExamplesRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getListExamplesMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Lists when each machine does no work, by its downtimes and its calendar, for drawing a Gantt chart.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<glowshop.v1.ListClosedIntervalsResponse> listClosedIntervals(
        glowshop.v1.ListClosedIntervalsRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getListClosedIntervalsMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Describes the server, and what the caller may do on it.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<glowshop.v1.GetServerInfoResponse> getServerInfo(
        glowshop.v1.GetServerInfoRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getGetServerInfoMethod(), getCallOptions()), request);
    }
  }

  private static final int METHODID_SOLVE = 0;
  private static final int METHODID_VALIDATE_INSTANCE = 1;
  private static final int METHODID_CHECK_SCHEDULE = 2;
  private static final int METHODID_CREATE_RUN = 3;
  private static final int METHODID_GET_RUN = 4;
  private static final int METHODID_WATCH_RUN = 5;
  private static final int METHODID_STOP_RUN = 6;
  private static final int METHODID_LIST_RUNS = 7;
  private static final int METHODID_DELETE_RUN = 8;
  private static final int METHODID_IMPORT_INSTANCE = 9;
  private static final int METHODID_EXPORT_SCHEDULE = 10;
  private static final int METHODID_LIST_EXAMPLES = 11;
  private static final int METHODID_LIST_CLOSED_INTERVALS = 12;
  private static final int METHODID_GET_SERVER_INFO = 13;

  private static final class MethodHandlers<Req, Resp> implements
      io.grpc.stub.ServerCalls.UnaryMethod<Req, Resp>,
      io.grpc.stub.ServerCalls.ServerStreamingMethod<Req, Resp>,
      io.grpc.stub.ServerCalls.ClientStreamingMethod<Req, Resp>,
      io.grpc.stub.ServerCalls.BidiStreamingMethod<Req, Resp> {
    private final SchedulerServiceImplBase serviceImpl;
    private final int methodId;

    MethodHandlers(SchedulerServiceImplBase serviceImpl, int methodId) {
      this.serviceImpl = serviceImpl;
      this.methodId = methodId;
    }

    @java.lang.Override
    @java.lang.SuppressWarnings("unchecked")
    public void invoke(Req request, io.grpc.stub.StreamObserver<Resp> responseObserver) {
      switch (methodId) {
        case METHODID_SOLVE:
          serviceImpl.solve((glowshop.v1.SolveRequest) request,
              (io.grpc.stub.StreamObserver<glowshop.v1.SolveResponse>) responseObserver);
          break;
        case METHODID_VALIDATE_INSTANCE:
          serviceImpl.validateInstance((glowshop.v1.ValidateInstanceRequest) request,
              (io.grpc.stub.StreamObserver<glowshop.v1.ValidateInstanceResponse>) responseObserver);
          break;
        case METHODID_CHECK_SCHEDULE:
          serviceImpl.checkSchedule((glowshop.v1.CheckScheduleRequest) request,
              (io.grpc.stub.StreamObserver<glowshop.v1.CheckScheduleResponse>) responseObserver);
          break;
        case METHODID_CREATE_RUN:
          serviceImpl.createRun((glowshop.v1.CreateRunRequest) request,
              (io.grpc.stub.StreamObserver<glowshop.v1.CreateRunResponse>) responseObserver);
          break;
        case METHODID_GET_RUN:
          serviceImpl.getRun((glowshop.v1.GetRunRequest) request,
              (io.grpc.stub.StreamObserver<glowshop.v1.GetRunResponse>) responseObserver);
          break;
        case METHODID_WATCH_RUN:
          serviceImpl.watchRun((glowshop.v1.WatchRunRequest) request,
              (io.grpc.stub.StreamObserver<glowshop.v1.WatchRunResponse>) responseObserver);
          break;
        case METHODID_STOP_RUN:
          serviceImpl.stopRun((glowshop.v1.StopRunRequest) request,
              (io.grpc.stub.StreamObserver<glowshop.v1.StopRunResponse>) responseObserver);
          break;
        case METHODID_LIST_RUNS:
          serviceImpl.listRuns((glowshop.v1.ListRunsRequest) request,
              (io.grpc.stub.StreamObserver<glowshop.v1.ListRunsResponse>) responseObserver);
          break;
        case METHODID_DELETE_RUN:
          serviceImpl.deleteRun((glowshop.v1.DeleteRunRequest) request,
              (io.grpc.stub.StreamObserver<glowshop.v1.DeleteRunResponse>) responseObserver);
          break;
        case METHODID_IMPORT_INSTANCE:
          serviceImpl.importInstance((glowshop.v1.ImportInstanceRequest) request,
              (io.grpc.stub.StreamObserver<glowshop.v1.ImportInstanceResponse>) responseObserver);
          break;
        case METHODID_EXPORT_SCHEDULE:
          serviceImpl.exportSchedule((glowshop.v1.ExportScheduleRequest) request,
              (io.grpc.stub.StreamObserver<glowshop.v1.ExportScheduleResponse>) responseObserver);
          break;
        case METHODID_LIST_EXAMPLES:
          serviceImpl.listExamples((glowshop.v1.ListExamplesRequest) request,
              (io.grpc.stub.StreamObserver<glowshop.v1.ListExamplesResponse>) responseObserver);
          break;
        case METHODID_LIST_CLOSED_INTERVALS:
          serviceImpl.listClosedIntervals((glowshop.v1.ListClosedIntervalsRequest) request,
              (io.grpc.stub.StreamObserver<glowshop.v1.ListClosedIntervalsResponse>) responseObserver);
          break;
        case METHODID_GET_SERVER_INFO:
          serviceImpl.getServerInfo((glowshop.v1.GetServerInfoRequest) request,
              (io.grpc.stub.StreamObserver<glowshop.v1.GetServerInfoResponse>) responseObserver);
          break;
        default:
          throw new AssertionError();
      }
    }

    @java.lang.Override
    @java.lang.SuppressWarnings("unchecked")
    public io.grpc.stub.StreamObserver<Req> invoke(
        io.grpc.stub.StreamObserver<Resp> responseObserver) {
      switch (methodId) {
        default:
          throw new AssertionError();
      }
    }
  }

  private static abstract class SchedulerServiceBaseDescriptorSupplier
      implements io.grpc.protobuf.ProtoFileDescriptorSupplier, io.grpc.protobuf.ProtoServiceDescriptorSupplier {
    SchedulerServiceBaseDescriptorSupplier() {}

    @java.lang.Override
    public com.google.protobuf.Descriptors.FileDescriptor getFileDescriptor() {
      return glowshop.v1.SchedulerServiceOuterClass.getDescriptor();
    }

    @java.lang.Override
    public com.google.protobuf.Descriptors.ServiceDescriptor getServiceDescriptor() {
      return getFileDescriptor().findServiceByName("SchedulerService");
    }
  }

  private static final class SchedulerServiceFileDescriptorSupplier
      extends SchedulerServiceBaseDescriptorSupplier {
    SchedulerServiceFileDescriptorSupplier() {}
  }

  private static final class SchedulerServiceMethodDescriptorSupplier
      extends SchedulerServiceBaseDescriptorSupplier
      implements io.grpc.protobuf.ProtoMethodDescriptorSupplier {
    private final String methodName;

    SchedulerServiceMethodDescriptorSupplier(String methodName) {
      this.methodName = methodName;
    }

    @java.lang.Override
    public com.google.protobuf.Descriptors.MethodDescriptor getMethodDescriptor() {
      return getServiceDescriptor().findMethodByName(methodName);
    }
  }

  private static volatile io.grpc.ServiceDescriptor serviceDescriptor;

  public static io.grpc.ServiceDescriptor getServiceDescriptor() {
    io.grpc.ServiceDescriptor result = serviceDescriptor;
    if (result == null) {
      synchronized (SchedulerServiceGrpc.class) {
        result = serviceDescriptor;
        if (result == null) {
          serviceDescriptor = result = io.grpc.ServiceDescriptor.newBuilder(SERVICE_NAME)
              .setSchemaDescriptor(new SchedulerServiceFileDescriptorSupplier())
              .addMethod(getSolveMethod())
              .addMethod(getValidateInstanceMethod())
              .addMethod(getCheckScheduleMethod())
              .addMethod(getCreateRunMethod())
              .addMethod(getGetRunMethod())
              .addMethod(getWatchRunMethod())
              .addMethod(getStopRunMethod())
              .addMethod(getListRunsMethod())
              .addMethod(getDeleteRunMethod())
              .addMethod(getImportInstanceMethod())
              .addMethod(getExportScheduleMethod())
              .addMethod(getListExamplesMethod())
              .addMethod(getListClosedIntervalsMethod())
              .addMethod(getGetServerInfoMethod())
              .build();
        }
      }
    }
    return result;
  }
}
