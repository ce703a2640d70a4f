//! The phase of the moon, which decides between spring and neap tides.

const MONTH_IN_HOURS: u32 = 709;

#[inline(never)]
pub fn age_in_hours(hours_since_new_moon: u32) -> u32 {
    hours_since_new_moon % MONTH_IN_HOURS
}

#[inline(never)]
pub fn is_spring_tide(hours_since_new_moon: u32) -> bool {
    age_in_hours(hours_since_new_moon) % (MONTH_IN_HOURS / 2) < 72
}
