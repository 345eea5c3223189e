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
            var (status, text) = error switch
            {
                InputException => (Status.InputError, error.Message),
                SolverException => (Status.SolverError, error.Message),
                HandleException => (Status.HandleError, error.Message),
                OutOfMemoryException => (
                    Status.MemoryError,
                    "Out of memory. Use a smaller mesh, or close other models."
                ),
                _ => (
                    Status.InternalError,
                    $"Internal error in cche2d, please report it: {error.GetType().Name}: {error.Message}"
                ),
            };
            System.Text.Unicode.Utf8.FromUtf16(text, Buffer.AsSpan(0, Capacity - 1), out _, out int length);
            Buffer[length] = 0;
            return Status = status;
        }
        catch (OutOfMemoryException)
        {
            return Status = Status.MemoryError;
        }
    }
}
