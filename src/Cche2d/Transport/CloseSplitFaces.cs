namespace Cche2d.Transport;

/// <summary>
/// Stops the flux through the faces of nodes that a barrier splits. Water from there then comes with the
/// value that it finds, so a barrier neither slows the flow along it nor joins its two sides.
/// </summary>
/// <param name="whole">By node, 0 where it is split and 1 elsewhere.</param>
internal readonly struct CloseSplitFaces(Faces xi, Faces eta, Field whole) : IKernel
{
    [MethodImpl(AggressiveInlining)]
    public void Apply(nint k)
    {
        xi.Flux[k] *= whole[k] * whole[k + xi.Step];
        eta.Flux[k] *= whole[k] * whole[k + eta.Step];
    }
}
