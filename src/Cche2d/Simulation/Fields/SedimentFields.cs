using Cche2d.Meshes;
using Cche2d.Sediment;

namespace Cche2d.Simulation.Fields;

/// <summary>The fields of the sediment by node, summed over its classes. Each lasts until the next is read.</summary>
internal sealed class SedimentFields(
    Geometry geometry,
    FieldPool pool,
    CarriedScalars carried,
    Func<double> time
)
{
    private Field? spare;

    public Field Zeros() => Filled(_ => 0);

    public Field BedChange() =>
        carried.Sediment?.Bed.Change
        ?? Filled(k =>
            geometry.Layout.Locate(k) is var (row, column)
                ? geometry.NodeBed.At(k) - geometry.FirstBed(row, column)
                : 0
        );

    public Field Concentration() => Summed((size, k) => size.Suspension?.Scalar.Values.At(k) ?? 0);

    public Field Equilibrium()
    {
        carried.Sediment?.DiagnoseSuspension();
        return Summed((size, k) => size.Suspension?.Scalar.Exchange.Target.At(k) ?? 0);
    }

    public Field BedLoad(bool alongY)
    {
        carried.Sediment?.DiagnoseBedLoad(time());
        return Summed(
            (size, k) =>
                size.BedLoad?.At(k) is var (x, y)
                    ? (1 - size.Exner!.Shortfall.At(k))
                        * size.Shear.Share.Fraction(k)[0]
                        * (alongY ? y : x)[0]
                    : 0
        );
    }

    public Field Median() =>
        carried.Sediment is { } sediment
            ? Filled(k => sediment.Mixture?.MedianAt(k)[0] ?? sediment.Options.Grains.D50)
            : throw new InputException("The field 'd50' exists only in a model with sediment.");

    private Field Summed(Func<GrainClass, nint, double> valueAt) =>
        Filled(k => carried.Sediment?.Classes.Sum(size => valueAt(size, k)) ?? 0);

    private Field Filled(Func<nint, double> valueAt)
    {
        geometry.SetNodes(spare ??= pool.Allocate(), (row, column) =>
            valueAt(geometry.Layout.Index(row, column))
        );
        return spare.Value;
    }
}
