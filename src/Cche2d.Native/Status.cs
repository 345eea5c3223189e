namespace Cche2d.Native;

/// <summary>The status codes of cche2d.h.</summary>
internal enum Status
{
    Ok = 0,
    InputError = 1,
    SolverError = 2,
    HandleError = 3,
    MemoryError = 4,
    InternalError = 5,
    Paused = 6,
}
