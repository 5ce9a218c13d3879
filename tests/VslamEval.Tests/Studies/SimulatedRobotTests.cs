using VslamEval.Studies.Robots;

namespace VslamEval.Tests.Studies;

/// <summary>The simulated sensors and motors, against the known geometry of the bundled office.</summary>
public class SimulatedRobotTests
{
    [Fact]
    public void The_robot_sees_nothing_through_a_wall_behind_it_or_out_of_range_and_a_wall_stops_it()
    {
        // The robot starts in a corridor that runs between y = 5 and y = 8.
        var office = ExploredMap.Office;
        var robot = new SimulatedRobot(office, new Random(1));
        var halfFieldOfView = double.DegreesToRadians(62);

        var readings = robot.ReadLandmarks();

        Assert.InRange(readings.Count, 6, 14);
        foreach (var reading in readings)
        {
            var position = office.Tags.Single(tag => tag.Id == reading.Id).Position;
            Assert.True(position.Y is > 5 and < 8.01);
            Assert.True((position - office.Start.Position).Length <= 10);
            Assert.True(Math.Abs(office.Start.ToLocal(position).Angle) <= halfFieldOfView);
        }

        // After a quarter turn to the right, it faces the corridor's wall.
        robot.Move(new Motion(Turn: -Math.PI / 2, Forward: 0));
        var beamAhead = robot.Scan(beamSpacing: 0.01, maxRange: 10).Single(beam => beam.Bearing == 0);

        Assert.Equal(1.4, beamAhead.Range, 0.04);

        // Told to drive two metres, it stops at that wall. To push on against it is no second collision.
        for (var tick = 0; tick < 40; tick++)
        {
            robot.Move(new Motion(Turn: 0, Forward: 0.05));
        }

        Assert.Equal(1, robot.Collisions);
        Assert.Equal(5.3, Math.Round(robot.TruePose.Position.Y, 6));
    }
}
