"""What people do on a network of walkways: where they walk, how long they wait, how they leave."""
