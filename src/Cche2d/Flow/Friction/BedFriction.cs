using Cche2d.Flow.State;

namespace Cche2d.Flow.Friction;

/// <summary>A law for the bed's shear stress, which decelerates the water by Drag |U| U.</summary>
internal abstract class BedFriction(Field roughness)
{
    /// <summary>The law's own measure of roughness, by node.</summary>
    public Field Roughness => roughness;

    /// <summary>Writes <see cref="FlowFields.Drag"/>.</summary>
    public abstract void UpdateDrag(Sweep sweep);

    /// <summary>Manning's n at a node, or its equivalent.</summary>
    public abstract double ManningsN(nint node);

    /// <summary>The speed of uniform flow at a node's roughness (m/s).</summary>
    public abstract double NormalSpeed(nint node, double depth, double slope);

    /// <summary>Strickler's formula (2.23): n = k_s^(1/6) / A.</summary>
    public static double Strickler(double roughnessHeight, double coefficient = 20) =>
        Math.Pow(roughnessHeight, 1.0 / 6) / coefficient;
}
