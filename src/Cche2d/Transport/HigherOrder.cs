namespace Cche2d.Transport;

/// <summary>
/// Defers what a scheme's face value carries beyond the upwind one. It fades out where depths differ
/// severalfold.
/// </summary>
/// <param name="explicitTime">
/// If φ is that at the start of a Crank–Nicolson step, the step's length; else 0.
/// </param>
internal readonly struct HigherOrder<TScheme>(
    Faces faces,
    Field phi,
    Field depth,
    Field area,
    double explicitTime
) : IKernel
    where TScheme : struct, IAdvection
{
    [MethodImpl(AggressiveInlining)]
    public void Apply(nint k)
    {
        nint step = faces.Step;
        Wide flux = faces.Flux[k];
        Wide forwards = flux > 0;
        Wide ahead = phi[k + step] - phi[k];

        // Differences in index order: turning them round for a backward flux only changes the sign.
        var behind = Select(forwards, phi[k] - phi[k - step], phi[k + 2 * step] - phi[k + step]);
        var connected = Select(forwards, faces.Exists(k - step), faces.Exists(k + step));
        Wide near = depth[k];
        Wide far = depth[k + step];
        Wide upstream = connected & Select(forwards, depth[k - step], depth[k + 2 * step]);
        var smoothness = Mubs.Smoothness(Min(Min(near, far), upstream), Max(Max(near, far), upstream));
        var increment = TScheme.Increment(behind, ahead, Abs(flux) / (faces.Diffusion[k] + Tiny));
        if (explicitTime > 0)
        {
            // The increment's lag of half a step, and the trapezoidal rule, would each make short waves fall
            // behind.
            Wide volume = Max(near * area[k], far * area[k + step]);
            Wide courant = Min(explicitTime * Abs(flux) / (volume + Tiny), 0.6);
            Wide phaseCorrection = courant * (0.25 + courant * (1.0 / 12)) * (ahead - behind);
            increment = Mubs.Bound(increment - phaseCorrection, behind, ahead);
        }

        faces.Deferred[k] = Abs(flux) * smoothness * increment;
    }
}
