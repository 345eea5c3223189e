using Cche2d.Flow.Boundaries;
using Cche2d.Meshes;
using Cche2d.Simulation;
using Cche2d.Simulation.Fields;

namespace Cche2d.Coupling;

/// <summary>The grids of the BMI, by their numbers there.</summary>
internal enum Grid
{
    Nodes,
    CellCentres,
    Scalar,
}

internal delegate void ReadValues(Span<double> values);

/// <summary>A variable that a coupler can read, and perhaps set.</summary>
/// <param name="Alias">The model's own name for it, which is accepted too.</param>
/// <param name="IsForcing">Whether it is an input unless the case file says otherwise.</param>
internal sealed record ExchangeItem(
    string Name,
    string Alias,
    string Unit,
    Grid Grid,
    ReadValues Read,
    Action<double[]>? Write = null,
    bool IsForcing = false
)
{
    private static readonly string[] ForcingFields = ["bed", "roughness", .. ForcingSet.SettableFields];

    public static IEnumerable<ExchangeItem> AllOf(Model model)
    {
        var forcings = model.ForcingSet;
        foreach (var field in FieldCatalogue.Of(model.Settings))
        {
            var location = field.Name == "source" ? Location.Cells : Location.Nodes;
            yield return new(
                field.Csdms,
                field.Name,
                field.Unit,
                (Grid)location,
                values => model.GetField(field.Name, location, values),
                field.IsSettable ? values => model.SetField(field.Name, location, values) : null,
                ForcingFields.Contains(field.Name)
            );
        }

        yield return new(
            "land_surface_water__cell_mean_of_depth",
            "cell_depth",
            "m",
            Grid.CellCentres,
            values => model.GetField("depth", Location.Cells, values),
            values => model.SetField("depth", Location.Cells, values)
        );
        yield return Number("land_surface_water__volume", "storage", "m3", () =>
            model.Budget("water").Stored
        );
        yield return Number("channel_water_x-section__volume_flow_rate", "outflow", "m3 s-1", () =>
            -forcings.Boundaries.OfType<LevelBoundary>().Sum(outlet => outlet.Inflow)
        );
        yield return Imposed("atmosphere_water__rainfall_volume_flux", "rain", "m s-1", () => model.Rain);
        foreach (
            var boundary in forcings
                .Boundaries.GroupBy(boundary => boundary.Name)
                .Where(group => group.Count() == 1)
                .Select(group => group.First())
        )
        {
            var (quantity, unit) =
                boundary is StageBoundary ? ("_surface__imposed_elevation", "m")
                : boundary is UnitDischargeInlet ? ("__imposed_z_integral_of_velocity", "m2 s-1")
                : ("__imposed_volume_flow_rate", "m3 s-1");
            if (boundary.Forcing is not null)
            {
                yield return Imposed($"boundary~{boundary.Name}_water{quantity}", boundary.Name, unit, () =>
                    boundary.Forcing.At(model.Time)
                );
            }
        }

        foreach (var source in forcings.Sources)
        {
            yield return Imposed(
                $"source~{source.Name}_water__imposed_volume_flow_rate",
                source.Name,
                "m3 s-1",
                () => source.Forcing.At(model.Time)
            );
        }

        foreach (
            var (kind, name) in forcings
                .Boundaries.Select(boundary => ("boundary", boundary.Name))
                .Distinct()
                .Concat(forcings.Sources.Select(source => ("source", source.Name)))
        )
        {
            yield return Number($"{kind}~{name}_water__volume_flow_rate", $"{name}.discharge", "m3 s-1", () =>
                forcings.Discharge(name)
            );
            yield return Number(
                $"{kind}~{name}_water__time_integral_of_volume_flow_rate",
                $"{name}.volume",
                "m3",
                () => forcings.Volume(name)
            );
        }

        ExchangeItem Imposed(string name, string alias, string unit, Func<double> read) =>
            Number(name, alias, unit, read) with
            {
                Write = values =>
                    forcings.Set(
                        alias,
                        double.IsFinite(values[0])
                            ? $"{values[0]}"
                            : throw new InputException($"{name} must be finite, but is {values[0]}.")
                    ),
                IsForcing = true,
            };
    }

    private static ExchangeItem Number(string name, string alias, string unit, Func<double> read) =>
        new(name, alias, unit, Grid.Scalar, values => values[0] = read());
}
