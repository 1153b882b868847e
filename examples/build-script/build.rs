fn main() -> Result<(), dsect::Error> {
    dsect::build("listings", "blocks.rs")
}
