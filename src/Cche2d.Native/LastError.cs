namespace Cche2d.Native;

/// <summary>Turns an exception into a status, and keeps its message for the calling thread.</summary>
internal static unsafe class LastError
{
    private const int Capacity = 2048;

    [ThreadStatic]
    private static byte[]? message;

    [field: ThreadStatic]
    public static Status Status { get; private set; }

    /// <summary>Null-terminated UTF-8, which never moves.</summary>
    public static byte* Message
    {
        get
        {
            try
            {
                return (byte*)Unsafe.AsPointer(ref Buffer[0]);
            }
            catch (OutOfMemoryException)
            {
                return Arguments.Literal("Out of memory.\0"u8);
            }
        }
    }

    private static byte[] Buffer => message ??= GC.AllocateArray<byte>(Capacity, pinned: true);

    public static Status Record(Exception error)
    {
        try
        {
            Store(Describe(error));
            Status = StatusOf(error);
        }
        catch (OutOfMemoryException)
        {
            Status = Status.MemoryError;
        }

        return Status;
    }

    private static Status StatusOf(Exception error) =>
        error switch
        {
            InputException => Status.InputError,
            SolverException => Status.SolverError,
            HandleException => Status.HandleError,
            OutOfMemoryException => Status.MemoryError,
            _ => Status.InternalError,
        };

    private static string Describe(Exception error) =>
        error switch
        {
            InputException or SolverException or HandleException => error.Message,
            OutOfMemoryException => "Out of memory. Use a smaller mesh, or close other models.",
            _ => $"Internal error in cche2d, please report it: {error.GetType().Name}: {error.Message}",
        };

    /// <summary>A text that is too long is cut between characters.</summary>
    private static void Store(string text)
    {
        System.Text.Unicode.Utf8.FromUtf16(text, Buffer.AsSpan(0, Capacity - 1), out _, out int length);
        Buffer[length] = 0;
    }
}
